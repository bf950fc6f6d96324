package dev.esker.solvers.graph.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NodeMatricesTest {
  @ParameterizedTest
  @ValueSource(ints = {2, 3, 6})
  void fullAndRaggedBlocksMatchTheDenseSums(int side) {
    int n = 20 * side;
    double[] diagonal = new double[n];
    Arrays.setAll(diagonal, i -> i % 2 == 0 ? 1 + i : -0.5);
    for (Csr a :
        List.of(
            TestMatrices.blocked(TestMatrices.random(20, 20, 4, 1), side),
            TestMatrices.random(n, n, 3, 2))) {
      double[][] dense = TestMatrices.dense(a);
      Csr traces = NodeMatrices.traces(a, side);
      Csr norms = NodeMatrices.norms(a, side, diagonal);
      int blocks = 0;
      for (int block = 0; block < 400; block++) {
        double trace = 0;
        double squares = 0;
        for (int k = 0; k < side * side; k++) {
          int i = block / 20 * side + k / side;
          int j = block % 20 * side + k % side;
          trace += k / side == k % side ? dense[i][j] : 0;
          squares += dense[i][j] * dense[i][j] / Math.abs(diagonal[i] * diagonal[j]);
        }
        assertThat(traces.get(block / 20, block % 20)).isCloseTo(trace, within(1e-12));
        assertThat(norms.get(block / 20, block % 20)).isCloseTo(Math.sqrt(squares), within(1e-12));
        blocks += squares > 0 ? 1 : 0;
      }
      assertThat(traces.entries()).isEqualTo(blocks);
    }
  }
}
