package dev.esker.io.internal.numpy;

import dev.esker.io.internal.reader.Dense;
import dev.esker.io.internal.reader.FormatReader;
import dev.esker.io.internal.reader.Mirroring;
import dev.esker.io.internal.reader.ReadSettings;
import dev.esker.io.internal.stream.InputFile;
import dev.esker.io.internal.stream.Sizes;
import dev.esker.sparse.Csr;
import java.util.List;

/** Takes a NumPy array as a dense matrix, as a vector, or as vectors in its columns. */
public record NpyReader(InputFile input, NpyArray array) implements FormatReader {
  @Override
  public Csr matrix(ReadSettings settings) {
    int rows = array.withDimensions(2).shape().getFirst();
    int columns = array.shape().getLast();
    double[] values = array.reals();
    Sizes.requirePlausible(rows, columns, values.length, array);
    return Mirroring.apply(input, Dense.toCsr(input, rows, columns, entries(values)), settings);
  }

  @Override
  public double[] vector() {
    if (array.shape().size() != 1) {
      Sizes.requireVector(
          array.withDimensions(2).shape().getFirst(), array.shape().getLast(), array);
    }
    return finiteValues();
  }

  @Override
  public List<double[]> vectors() {
    double[] values = finiteValues();
    if (array.shape().size() == 1) {
      return List.of(values);
    }
    int rows = array.withDimensions(2).shape().getFirst();
    int columns = array.shape().getLast();
    return rows <= 1 || columns <= 1
        ? List.of(values)
        : Dense.columns(rows, columns, entries(values), array);
  }

  private Dense.Entries entries(double[] values) {
    int rows = array.shape().getFirst();
    int columns = array.shape().getLast();
    return array.header().byColumns()
        ? (i, j) -> values[j * rows + i]
        : (i, j) -> values[i * columns + j];
  }

  private double[] finiteValues() {
    double[] values = array.reals();
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw array.error("value " + i + " (counting from 0) is " + values[i]);
      }
    }
    return values;
  }
}
