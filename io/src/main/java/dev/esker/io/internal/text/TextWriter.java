package dev.esker.io.internal.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;

/** Writes lines of numbers. Each value is the shortest decimal that reads back to the same bits. */
public final class TextWriter {
  private static final int LINES_PER_PART = 8192;
  private static final int PARTS_PER_ROUND = 32;

  @FunctionalInterface
  public interface Lines {
    void append(StringBuilder text, int from, int to);
  }

  private TextWriter() {}

  public static void triplets(OutputStream out, Csr matrix, char separator) throws IOException {
    int[] rowStart = matrix.rowStart();
    int[] columnIndex = matrix.columnIndex();
    double[] values = matrix.values();
    write(
        out,
        values.length,
        (text, from, to) -> {
          int found = Arrays.binarySearch(rowStart, from);
          int row = found >= 0 ? found : -found - 2;
          for (int k = from; k < to; k++) {
            while (rowStart[row + 1] <= k) {
              row++;
            }
            text.append(row + 1).append(separator).append(columnIndex[k] + 1).append(separator);
            text.append(values[k]).append('\n');
          }
        });
  }

  public static void sideBySide(OutputStream out, List<double[]> vectors, char separator)
      throws IOException {
    write(
        out,
        vectors.getFirst().length,
        (text, from, to) -> {
          for (int i = from; i < to; i++) {
            for (int k = 0; k < vectors.size(); k++) {
              text.append(vectors.get(k)[i]).append(k + 1 < vectors.size() ? separator : '\n');
            }
          }
        });
  }

  /** Formats in parallel, a bounded amount at a time. */
  public static void write(OutputStream out, int count, Lines lines) throws IOException {
    byte[][] formatted = new byte[PARTS_PER_ROUND][];
    for (int done = 0; done < count; ) {
      int first = done;
      int size = Math.min(count - done, LINES_PER_PART * PARTS_PER_ROUND);
      int parts = Math.ceilDiv(size, LINES_PER_PART);
      Parallel.run(
          parts,
          StringBuilder::new,
          (text, part) -> {
            text.setLength(0);
            int from = first + Parallel.cut(size, part, parts);
            lines.append(text, from, first + Parallel.cut(size, part + 1, parts));
            formatted[part] = text.toString().getBytes(ISO_8859_1);
          });
      for (int part = 0; part < parts; part++) {
        out.write(formatted[part]);
      }
      done += size;
    }
  }

  public static void write(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(ISO_8859_1));
  }
}
