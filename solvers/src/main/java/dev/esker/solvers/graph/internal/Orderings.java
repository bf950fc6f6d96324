package dev.esker.solvers.graph.internal;

import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Orderings of a graph. Each lists the vertices, the first to be eliminated first. */
public final class Orderings {
  private Orderings() {}

  public static int[] natural(Graph graph) {
    return IntStream.range(0, graph.size).toArray();
  }

  public static int[] reverseCuthillMcKee(Graph graph) {
    return withHubsLast(graph, CuthillMcKee::order);
  }

  public static int[] minimumDegree(Graph graph) {
    return withHubsLast(graph, MinimumDegree::order);
  }

  public static int[] nestedDissection(Graph graph) {
    return withHubsLast(graph, NestedDissection::order);
  }

  /**
   * Returns the weight of the middle level of a breadth-first search, which on a mesh is about that
   * of a separator; or 0 if the graph has too few levels to be a mesh.
   */
  public static int meshWidth(Graph graph) {
    int[] queue = new int[graph.size + 1];
    boolean[] seen = new boolean[graph.size];
    int end = Math.min(graph.size, 1);
    int levels = 0;
    int width = 0;
    Arrays.fill(seen, 0, end, true);
    for (int head = 0; head < Math.min(end, graph.size / 2); levels++) {
      width = 0;
      for (int last = end; head < last; head++) {
        width += graph.weight[queue[head]];
        end = appendUnseen(graph, queue[head], seen, queue, end);
      }
      // Boundary values may be vertices with no edges, so the search goes on from the next one.
      for (int spare = queue[end - 1]; head == end && spare < graph.size; spare++) {
        if (!seen[spare]) {
          seen[spare] = true;
          queue[end++] = spare;
          levels = -1;
        }
      }
    }
    return levels >= Math.cbrt(graph.size) / 5 ? width : 0;
  }

  private static int appendUnseen(Graph graph, int v, boolean[] seen, int[] queue, int from) {
    int end = from;
    for (int k = graph.start[v]; k != graph.start[v + 1]; k++) {
      queue[end] = graph.neighbours[k];
      end += seen[queue[end]] ? 0 : 1;
      seen[graph.neighbours[k]] = true;
    }
    return end;
  }

  /**
   * A vertex that touches a large part of the graph belongs last, and would make the rest
   * quadratic.
   */
  private static int[] withHubsLast(Graph graph, Function<Graph, int[]> ordering) {
    double limit =
        Math.max(
            10 * Math.sqrt(graph.size), 4.0 * graph.start[graph.size] / Math.max(graph.size, 1));
    int[] isHub = new int[graph.size];
    for (int v = 0; v < graph.size; v++) {
      isHub[v] = graph.degree(v) > limit ? 1 : 0;
    }
    var kinds = new Groups(isHub, 2);
    int[] ordinary = kinds.members(0);
    if (ordinary.length == graph.size) {
      return ordering.apply(graph);
    }
    IntStream first = Arrays.stream(ordering.apply(graph.induced(ordinary))).map(v -> ordinary[v]);
    return IntStream.concat(first, Arrays.stream(kinds.members(1))).toArray();
  }
}
