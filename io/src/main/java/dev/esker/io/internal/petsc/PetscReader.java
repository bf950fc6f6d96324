package dev.esker.io.internal.petsc;

import dev.esker.io.internal.reader.Dense;
import dev.esker.io.internal.reader.FileContents;
import dev.esker.io.internal.reader.FormatReader;
import dev.esker.io.internal.reader.Mirroring;
import dev.esker.io.internal.reader.ReadSettings;
import dev.esker.io.internal.stream.BinaryInput;
import dev.esker.io.internal.stream.InputFile;
import dev.esker.io.internal.stream.NumberType;
import dev.esker.io.internal.stream.Sizes;
import dev.esker.sparse.Csr;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Reads PETSc's binary format: a sequence of big-endian objects, each opened by a class id. A Vec
 * holds its length and values. A Mat holds its rows, columns and entries, then the row lengths,
 * column indices and values; or -1 for the entries, and then all values by rows.
 *
 * <p>The file does not record the type of its values. A complex or single-precision one shows only
 * in that an object does not end where the next begins, so that is checked before any value is.
 */
public final class PetscReader implements FormatReader {
  static final int VECTOR_ID = 1211214;
  static final int MATRIX_ID = 1211216;

  /** The class ids of all objects that PETSc stores lie in this range. */
  private static final int FIRST_ID = 1211200;

  private static final int LAST_ID = 1211299;
  private static final int END = 0;
  private static final int DENSE = -1;
  private static final String VALUES = "the values, read as real double precision";

  private final InputFile input;
  private final BinaryInput in;
  private final NumberType indexType;

  /** The class id of the object whose sizes come next, or {@link #END}. */
  private long next;

  public PetscReader(InputFile input, int indexBytes) throws IOException {
    this.input = input;
    indexType = indexBytes == Integer.BYTES ? NumberType.INT32 : NumberType.INT64;
    in = new BinaryInput(input);
    next = in.index(indexType, "the class id");
  }

  /** Returns the width of the indices of a file that starts so, or 0 if it is not PETSc's. */
  public static int indexBytes(ByteBuffer head) {
    if (head.limit() >= Integer.BYTES && isClassId(head.getInt(0))) {
      return Integer.BYTES;
    }
    return head.limit() >= Long.BYTES && isClassId(head.getLong(0)) ? Long.BYTES : 0;
  }

  @Override
  public Csr matrix(ReadSettings settings) throws IOException {
    return Mirroring.apply(input, matrix(), settings);
  }

  private Csr matrix() throws IOException {
    if (next != MATRIX_ID) {
      throw in.error("expected a PETSc Mat, found " + nextObject());
    }
    int rows = count("rows");
    int columns = count("columns");
    long entries = in.index(indexType, "the header");
    long stored = entries == DENSE ? (long) rows * columns : entries;
    int size = Sizes.count(stored, "entries", in);
    Sizes.requirePlausible(rows, columns, size, in);
    if (entries == DENSE) {
      double[] values = finiteValues(size);
      return Dense.toCsr(input, rows, columns, (i, j) -> values[i * columns + j]);
    }
    input.expectToNeed(4L * rows + 12L * size);
    int[] rowStart = rowStart(rows, size);
    int[] columnIndex = in.indices(0, size, indexType, "the column indices");
    return input.wrap(rows, columns, rowStart, columnIndex, values(size));
  }

  @Override
  public FileContents system(ReadSettings settings) throws IOException {
    Csr matrix = matrix(settings);
    if (next != VECTOR_ID) {
      return new FileContents(matrix, Optional.empty());
    }
    int length = count("values");
    if (length != matrix.rows()) {
      throw in.error("a right-hand side of " + length + " values does not fit the " + matrix);
    }
    return new FileContents(matrix, Optional.of(finiteValues(length)));
  }

  @Override
  public double[] vector() throws IOException {
    if (next == MATRIX_ID) {
      Csr matrix = matrix();
      if (next != VECTOR_ID) {
        Sizes.requireVector(matrix.rows(), matrix.columns(), cause -> in.errorAt(0, cause));
        return Dense.toVector(matrix);
      }
    }
    if (next != VECTOR_ID) {
      throw in.error("expected a PETSc Vec, found " + nextObject());
    }
    return finiteValues(count("values"));
  }

  @Override
  public List<double[]> vectors() throws IOException {
    if (next == MATRIX_ID) {
      Csr matrix = matrix();
      if (next != VECTOR_ID) {
        return Dense.toVectors(input, matrix);
      }
    }
    List<double[]> vectors = new ArrayList<>(List.of(vector()));
    while (next == VECTOR_ID) {
      Sizes.requireFewVectors(vectors.size() + 1, in);
      vectors.add(vector());
      if (vectors.getLast().length != vectors.getFirst().length) {
        throw in.error(
            "vector "
                + vectors.size()
                + " does not have the "
                + vectors.getFirst().length
                + " values of the first");
      }
    }
    return vectors;
  }

  private int count(String what) throws IOException {
    return Sizes.count(in.index(indexType, "the header"), what, in);
  }

  private int[] rowStart(int rows, int entries) throws IOException {
    long start = in.offset();
    int[] rowStart = in.indices(1, rows, indexType, "the row lengths");
    long total = 0;
    for (int row = 0; row < rows; row++) {
      int length = rowStart[row + 1];
      if (length < 0) {
        throw in.errorAt(
            start + (long) row * indexType.bytes(),
            "row " + row + " (counting from 0) has the length " + length);
      }
      total += length;
      rowStart[row + 1] = (int) total;
    }
    if (total != entries) {
      throw in.error("the row lengths add up to " + total + ", but the header promises " + entries);
    }
    return rowStart;
  }

  /** Reads the values that end an object, and the class id of the next. */
  private double[] values(int count) throws IOException {
    input.expectToNeed((long) Double.BYTES * count);
    double[] values = in.reals(count, NumberType.FLOAT64, VALUES);
    if (in.atEnd()) {
      next = END;
      return values;
    }
    next = in.index(indexType, "the class id that follows " + VALUES);
    if (!isClassId(next)) {
      throw in.error(
          "no PETSc object starts after the values; the file is damaged, or holds complex,"
              + " single or quadruple precision values, which are not supported");
    }
    return values;
  }

  private double[] finiteValues(int count) throws IOException {
    long start = in.offset();
    double[] values = values(count);
    for (int i = 0; i < count; i++) {
      if (!Double.isFinite(values[i])) {
        throw in.errorAt(
            start + (long) i * Double.BYTES, "value " + i + " (counting from 0) is " + values[i]);
      }
    }
    return values;
  }

  private String nextObject() {
    return next == VECTOR_ID ? "a Vec" : "an object of class id " + next;
  }

  private static boolean isClassId(long id) {
    return id >= FIRST_ID && id <= LAST_ID;
  }
}
