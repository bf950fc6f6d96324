package dev.esker.solvers.factor;

import dev.esker.solvers.graph.internal.EliminationTree;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Orderings;

/** The order in which a factorisation eliminates the unknowns. */
public enum Ordering {
  /** As they are numbered. */
  NATURAL,
  /** Reverse Cuthill-McKee, which narrows the band, and often suits incomplete factors. */
  REVERSE_CUTHILL_MCKEE,
  /** Approximate minimum degree, which suits small and irregular matrices. */
  MINIMUM_DEGREE,
  /** Nested dissection, which suits large meshes, and lets threads work on separate parts. */
  NESTED_DISSECTION,
  /**
   * Nested dissection on a large mesh in three dimensions. Elsewhere minimum degree, unless it
   * leaves much work and nested dissection less.
   */
  AUTO;

  /** Below this many operations for each edge, the search for separators would not repay itself. */
  private static final double CHEAP = 20_000;

  /** Where the cube of a mesh's width is this many times its edges, minimum degree is not tried. */
  private static final double WIDE = 2000;

  private static final double FEW_EDGES = 200_000;

  int[] order(Graph graph) {
    return switch (this) {
      case NATURAL -> Orderings.natural(graph);
      case REVERSE_CUTHILL_MCKEE -> Orderings.reverseCuthillMcKee(graph);
      case MINIMUM_DEGREE -> Orderings.minimumDegree(graph);
      case NESTED_DISSECTION -> Orderings.nestedDissection(graph);
      case AUTO -> better(graph);
    };
  }

  private static int[] better(Graph graph) {
    double edges = graph.start[graph.size];
    if (edges > FEW_EDGES && Math.pow(Orderings.meshWidth(graph), 3) > WIDE * edges) {
      return Orderings.nestedDissection(graph);
    }
    var first = new EliminationTree(graph, Orderings.minimumDegree(graph));
    if (first.operations() <= CHEAP * edges) {
      return first.order();
    }
    var second = new EliminationTree(graph, Orderings.nestedDissection(graph));
    return (second.operations() < first.operations() ? second : first).order();
  }
}
