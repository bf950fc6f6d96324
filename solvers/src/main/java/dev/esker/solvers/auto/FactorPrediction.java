package dev.esker.solvers.auto;

import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.EliminationTree;
import dev.esker.solvers.graph.internal.FillEstimate;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.function.Function;

/**
 * The size and the cost of a complete symmetric factor, as the first rank finds them from the
 * gathered matrix. On the other ranks that has no rows.
 */
record FactorPrediction(double rows, double entries, double operations) {
  /** A cheap estimate. */
  static FactorPrediction estimated(Csr a, Ranks ranks) {
    var estimate = new FillEstimate(a);
    return new FactorPrediction(
        ranks.max(a.rows()), ranks.max(estimate.entries()), ranks.max(estimate.operations()));
  }

  /** The counts of a real ordering. */
  static FactorPrediction of(Csr a, Function<Graph, int[]> ordering, Ranks ranks) {
    Csr pattern = Patterns.symmetrised(a);
    Graph graph = Graph.of(pattern, Groups.byLabel(Patterns.firstEqualRow(pattern)));
    var tree = new EliminationTree(graph, ordering.apply(graph));
    return new FactorPrediction(
        ranks.max(a.rows()), ranks.max(tree.entries()), ranks.max(tree.operations()));
  }

  /** Returns the stored entries of L D L^T, or else of L U. */
  double storedEntries(boolean symmetric) {
    return entries * (symmetric ? 1 : 2) + rows;
  }
}
