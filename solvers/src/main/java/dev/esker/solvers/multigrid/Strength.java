package dev.esker.solvers.multigrid;

import dev.esker.solvers.graph.internal.NodeMatrices;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;

/** The strong couplings between nodes, as a mask on the entries of the matrix of nodes. */
final class Strength {
  /**
   * A row whose couplings add up to less than this share of its diagonal is left to the smoother.
   */
  private static final double DOMINATED = 0.2;

  private final Csr nodes;
  private final boolean[] strong;

  Strength(Csr a, double[] diagonal, int blockSize, double threshold) {
    nodes = blockSize == 1 ? a : NodeMatrices.norms(a, blockSize, diagonal);
    double[] nodeDiagonal = blockSize == 1 ? diagonal : nodes.sharedDiagonal().values();
    double[] inverseRoot = new double[nodes.rows()];
    Parallel.forRange(
        inverseRoot.length,
        inverseRoot.length,
        (from, to) -> {
          for (int node = from; node < to; node++) {
            inverseRoot[node] = 1 / Math.sqrt(Math.abs(nodeDiagonal[node]));
          }
        });
    strong = new boolean[nodes.entries()];
    Parallel.forRows(
        nodes.rowStart(),
        (from, to) -> {
          for (int node = from; node < to; node++) {
            mark(node, inverseRoot, threshold);
          }
        });
  }

  /** A row with only weak couplings, which still add up, keeps its largest ones. */
  private void mark(int node, double[] inverseRoot, double threshold) {
    int[] columns = nodes.columnIndex();
    double[] values = nodes.values();
    int from = nodes.rowStart()[node];
    int to = nodes.rowStart()[node + 1];
    double own = inverseRoot[node];
    double largest = 0;
    double sum = 0;
    for (int k = from; k < to; k++) {
      double size = columns[k] == node ? 0 : Math.abs(values[k]) * own;
      double coupling = size * inverseRoot[columns[k]];
      largest = coupling > largest ? coupling : largest;
      sum += size;
      strong[k] = coupling > threshold;
    }
    if (largest < 2 * threshold && sum * own >= DOMINATED) {
      for (int k = from; k < to; k++) {
        strong[k] =
            columns[k] != node && Math.abs(values[k]) * own * inverseRoot[columns[k]] > largest / 2;
      }
    }
  }

  /** Returns the matrix of nodes: the matrix itself if its block size is 1. */
  Csr nodes() {
    return nodes;
  }

  /** Returns, for each entry of {@link #nodes}, whether it is strong. The diagonal never is. */
  boolean[] mask() {
    return strong;
  }
}
