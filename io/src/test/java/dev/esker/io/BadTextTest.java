package dev.esker.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.esker.error.CancelledException;
import dev.esker.io.internal.text.TextInput;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadTextTest extends FileTestBase {
  private static final String ONE = GENERAL + "2 2 1\n";

  static Stream<Arguments> badMatrices() {
    return Stream.of(
        arguments(ONE + "0 1 1\n", 3, "row 0 is outside 1 to 2; Matrix Market counts from 1"),
        arguments(ONE + "1 3 1\n", 3, "column 3 is outside 1 to 2"),
        arguments(ONE + "-1 1 1\n", 3, "found '-1'"),
        arguments(ONE + "1.5 1 1\n", 3, "a row index"),
        arguments(ONE + "4294967297 1 1\n", 3, "row 4294967297 is outside"),
        arguments(ONE + "18446744073709551617 1 1\n", 3, "too large"),
        arguments(ONE + "1 1 NaN\n", 3, "finite number, found 'NaN'"),
        arguments(ONE + "\n1 1 -Inf\n", 4, "finite number, found '-Inf'"),
        arguments(ONE + "1 1 1e999\n", 3, "past the range"),
        arguments(ONE + "1 1 1,5\n", 3, "comma"),
        arguments(ONE + "1 1 1+2i\n", 3, "complex"),
        arguments(ONE + "1 1 1 2\n", 3, "found also '2'"),
        arguments(ONE + "1 1", 3, "found the end of the line"),
        arguments(ONE + "1 1 \u001b[2J" + "x".repeat(999), 3, "'?[2Jxxx"),
        arguments(ONE + "1 1 1\n2 2 1\n", 4, "more entries than the 1"),
        arguments(ONE + "%" + "x".repeat(70_000) + "\n1 1 1\n", 3, "limit of 65536 bytes"),
        arguments(ONE + " ".repeat(900_000) + "1 1 1\n", 3, "limit of 65536 bytes"),
        arguments(GENERAL + "2 2 3\n1 1 1\n", 3, "ends after 1 of the 3 entries"),
        arguments(GENERAL, 1, "ends before the line that gives the size"),
        arguments(GENERAL + "2 2\n", 2, "the number of entries"),
        arguments(GENERAL + "9 9 3000000000\n", 2, "too many entries"),
        arguments(GENERAL + "3000000000 9 1\n", 2, "too many rows"),
        arguments(GENERAL + "2000000000 2000000000 1\n1 1 1\n", 2, "implausible"),
        arguments(GENERAL.replace("real", "complex") + "1 1 1\n1 1 1 0\n", 1, "complex"),
        arguments(GENERAL.replace("general", "upper"), 1, "'upper'"),
        arguments(GENERAL.replace(" general", ""), 1, "four words"),
        arguments(GENERAL.replace("general", "general lower"), 1, "surplus word, 'lower'"),
        arguments(SYMMETRIC + "2 3 0\n", 2, "cannot be 2 x 3"),
        arguments(SYMMETRIC + "2 2 3\n2 1 1\n1 1 1\n1 2 1\n", 5, "both triangles"),
        arguments(SYMMETRIC.replace("sym", "skew-sym") + "2 2 1\n1 1 1\n", 3, "diagonal"),
        arguments(ARRAY.replace("real", "pattern"), 1, "pattern"),
        arguments(ARRAY + "2 2\n1 2\n3 4\n", 3, "only one number"),
        arguments(ARRAY + "1 1\n1\n2\n", 4, "more entries"),
        arguments(ARRAY + "2 1\n1\n", 3, "ends after 1 of the 2"),
        arguments(ARRAY + "50000 50000\n", 2, "too many entries"),
        arguments("2 2 1\n1 1 1\n", 1, "no header"),
        arguments("row,column,value\n", 1, "no entries"),
        arguments("Dear reader\n", 1, "%%MatrixMarket line), Harwell-Boeing, Rutherford"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("badMatrices")
  void namesTheLineAndCause(String text, int line, String cause) throws IOException {
    assertMatrixRefused(file(text), "line " + line + ":", cause);
    assertMatrixRefused(file(gzip(text.getBytes(UTF_8))), "line " + line + ":", cause);
  }

  static Stream<Arguments> badVectors() {
    return Stream.of(
        arguments("1,5\n", 1, "comma"),
        arguments("nan\n", 1, "finite"),
        arguments("#DIV/0!\n1\n", 1, "spreadsheet"),
        arguments("1\n#####\n1\n", 2, "found '#####'"),
        arguments("1\n2 3\n", 2, "only one number"),
        arguments("load\n", 1, "unrecognised format"),
        arguments(ONE + "1 1 1\n", 2, "found a 2 x 2 matrix"));
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("badVectors")
  void refusesBadVectors(String text, int line, String cause) throws IOException {
    Path file = file(text);
    assertRefused(() -> MatrixFiles.readVector(file), "line " + line + ":", cause);
  }

  /** The paddings put a block's edge at each place in a line, and so between CR and LF. */
  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void countsLinesAcrossBlocks(String lineEnd) throws IOException {
    int count = TextInput.BLOCK_BYTES / 2;
    for (int padding = 0; padding < 7; padding++) {
      String text = ONE.replace("2 1", "2 999999") + " ".repeat(padding) + "1 1 1\n".repeat(count);
      assertMatrixRefused(
          file((text + "1 1 x\n").replace("\n", lineEnd)), "line " + (count + 3) + ":", "'x'");
    }
  }

  @Test
  void reportsTheFirstFaultWhenItDependsOnEarlierBlocks() throws IOException {
    int count = 2 * TextInput.BLOCK_BYTES;
    String filler = "1 1 1\n".repeat(count);
    String line = "line " + (count + 4) + ":";
    assertMatrixRefused(
        file(SYMMETRIC + "2 2 9999999\n2 1 1\n" + filler + "1 2 1\nx\n"), line, "both triangles");
    assertMatrixRefused(
        file(GENERAL + "2 2 " + (count + 1) + "\n" + filler + filler), line, "more entries");
  }

  @Test
  void refusesASumThatOverflows() throws IOException {
    assertMatrixRefused(file(GENERAL + "1 1 2\n1 1 1e308\n1 1 1e308\n"), "row 0", "Infinity");
  }

  @Test
  void refusesWhatIsNoFile() throws IOException {
    assertMatrixRefused(folder.resolve("absent.mtx"), "no such file");
    assertMatrixRefused(folder, "folder");
    assertMatrixRefused(file(" \n"), "empty");
  }

  @Test
  void refusesDamagedGzip() throws IOException {
    byte[] zipped = gzip((ONE + "1 1 1\n").getBytes(UTF_8));
    for (int length = 2; length < zipped.length; length++) {
      assertMatrixRefused(file(Arrays.copyOf(zipped, length)), "gzip data is truncated");
    }
    zipped[zipped.length - 6]++;
    assertMatrixRefused(file(zipped), "gzip data is damaged");
  }

  @Test
  void honoursInterruption() throws IOException {
    Path file = file(ONE + "1 1 1\n");
    Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> matrix(file)).isInstanceOf(CancelledException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
  }
}
