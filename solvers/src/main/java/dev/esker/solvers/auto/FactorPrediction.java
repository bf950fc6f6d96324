package dev.esker.solvers.auto;

import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.EliminationTree;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.function.Function;

/**
 * The size and the cost of a complete symmetric factor, from a symbolic analysis on the first rank.
 */
record FactorPrediction(double rows, double entries, double operations) {
  /** Takes the gathered matrix, which on the other ranks has no rows. */
  static FactorPrediction of(Csr a, Function<Graph, int[]> ordering, Ranks ranks) {
    Graph graph = Graph.of(Patterns.symmetrised(a), Groups.runs(a.rows(), 1));
    var tree = new EliminationTree(graph, ordering.apply(graph));
    return new FactorPrediction(
        ranks.max(a.rows()), ranks.max(tree.entries()), ranks.max(tree.operations()));
  }

  /** Returns the stored entries of L D L^T, or else of L U. */
  double storedEntries(boolean symmetric) {
    return entries * (symmetric ? 1 : 2) + rows;
  }
}
