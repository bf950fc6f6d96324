package dev.esker.solvers.dense.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@org.junit.jupiter.api.Tag("host")
class NarrowUpdateTest {
  @ParameterizedTest
  @CsvSource({"1,0", "2,0", "3,0", "1,1000000", "2,1000000", "3,1000000"})
  void subtractsUpToTheFirstAbsentRow(int width, int work) {
    int[] rows = {0, 2, 3, 5, 6};
    boolean[] present = {true, false, true, true, false, false, true};
    double[] panel = TestMatrices.randomVector(width * rows.length, 1);
    double[] factors = Arrays.copyOf(TestMatrices.randomVector(4 * width, 2), 12);
    double[] sums = TestMatrices.randomVector(28, 3);
    double[] before = sums.clone();
    assertThat(
            NarrowUpdate.forWork(work)
                .subtract(factors, panel, width, width, rows, 1, present, sums))
        .isEqualTo(3);
    for (int k = 0; k < rows.length; k++) {
      for (int j = 0; j < 3; j++) {
        double expected = before[4 * rows[k] + j];
        for (int i = 0; i < width && (k == 1 || k == 2); i++) {
          expected -= panel[k * width + i] * factors[4 * i + j];
        }
        assertThat(sums[4 * rows[k] + j]).isCloseTo(expected, within(1e-15));
      }
    }
  }
}
