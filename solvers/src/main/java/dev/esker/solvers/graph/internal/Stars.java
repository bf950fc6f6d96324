package dev.esker.solvers.graph.internal;

import dev.esker.sparse.internal.Groups;
import java.util.Arrays;

/**
 * Covers a graph with stars: a vertex and some of its neighbours. Contracting them shrinks a mesh
 * as much as three rounds of matching do, for less than the cost of one.
 */
final class Stars {
  private static final int FREE = -1;

  private Stars() {}

  /** Takes the most vertices that a star starts with, and the first centre to try. */
  static Groups cover(Graph graph, int most, int first) {
    int[] starOf = new int[graph.size];
    Arrays.fill(starOf, FREE);
    int count = 0;
    for (int i = 0; i < graph.size; i++) {
      int v = i < graph.size - first ? first + i : i - (graph.size - first);
      if (starOf[v] == FREE && isCentre(graph, v, most, starOf)) {
        claimNeighbours(graph, v, most, starOf, count++);
      }
    }
    // A hub's many leaves would make its star too heavy to balance.
    int[] joined = new int[count];
    for (int v = 0; v < graph.size; v++) {
      if (starOf[v] == FREE) {
        int star = leastJoinedNeighbour(graph, v, starOf, joined);
        starOf[v] = star != FREE && joined[star]++ < most ? star : count++;
      }
    }
    return new Groups(starOf, count);
  }

  private static boolean isCentre(Graph graph, int v, int most, int[] starOf) {
    int free = 0;
    for (int k = graph.start[v], end = graph.start[v + 1]; k != end; k++) {
      free += starOf[graph.neighbours[k]] >>> 31;
    }
    return free >= Math.min(most - 1, graph.degree(v) / 2 + 1);
  }

  private static void claimNeighbours(Graph graph, int v, int most, int[] starOf, int star) {
    starOf[v] = star;
    for (int k = graph.start[v], size = 1; k != graph.start[v + 1] && size < most; k++) {
      if (starOf[graph.neighbours[k]] == FREE) {
        starOf[graph.neighbours[k]] = star;
        size++;
      }
    }
  }

  private static int leastJoinedNeighbour(Graph graph, int v, int[] starOf, int[] joined) {
    int best = FREE;
    for (int k = graph.start[v], end = graph.start[v + 1]; k != end; k++) {
      int star = starOf[graph.neighbours[k]];
      if (star != FREE && star < joined.length && (best == FREE || joined[star] < joined[best])) {
        best = star;
      }
    }
    return best;
  }
}
