package dev.esker.solvers.dense.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.testing.TestMatrices;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@org.junit.jupiter.api.Tag("host")
class NarrowUpdateTest {
  @ParameterizedTest
  @CsvSource({
    "1,0,5,14",
    "2,0,5,14",
    "3,0,5,14",
    "1,1000000,5,14",
    "2,1000000,17,20",
    "3,1000000,0,24"
  })
  void subtractsFromTheChosenRowsAndColumns(int depth, int work, int from, int to) {
    int width = NarrowUpdate.WIDTH;
    int[] targets = {4 * width, 0, 2 * width, width};
    double[] panel = TestMatrices.randomVector(depth * 5, 1);
    double[] factors = new double[3 * width];
    for (int i = 0; i < depth; i++) {
      System.arraycopy(
          TestMatrices.randomVector(to - from, i), 0, factors, i * width + from, to - from);
    }
    double[] sums = TestMatrices.randomVector(5 * width, 3);
    double[] expected = sums.clone();
    for (int k = 0; k < 3; k++) {
      for (int i = 0; i < depth * width; i++) {
        expected[targets[k] + i % width] -= panel[(k + 1) * depth + i / width] * factors[i];
      }
    }
    NarrowUpdate.forWork(work).subtract(panel, depth, depth, factors, from, to, targets, 3, sums);
    assertThat(sums).containsExactly(expected, within(1e-14));
  }
}
