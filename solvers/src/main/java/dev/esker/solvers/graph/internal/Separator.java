package dev.esker.solvers.graph.internal;

/**
 * A light set of vertices whose removal parts a graph, grown from a bisection. A vertex that leaves
 * it for one side pulls in its neighbours from the other; the best state seen is kept (Ashcraft and
 * Liu, 1994).
 */
final class Separator {
  static final int BETWEEN = 2;

  private static final int PASSES = 8;
  private static final double LARGEST_SIDE = 0.62;

  /** 0, 1 or {@link #BETWEEN} for each vertex. */
  final int[] place;

  private final Graph graph;
  private final long[] weightOf = new long[3];
  private final MinHeap candidates;

  /** For a vertex in the separator, the weight that it would pull in. */
  private final int[] pulled;

  /**
   * The vertices that have changed place in this pass: as they are if they left, else complemented.
   */
  private final int[] changes;

  private int changeCount;

  /** Starts from the vertices of side 0 that touch side 1. */
  Separator(Graph graph, int[] side) {
    this.graph = graph;
    place = side.clone();
    candidates = new MinHeap(graph.size);
    pulled = new int[graph.size];
    changes = new int[2 * graph.size];
    for (int v = 0; v < graph.size; v++) {
      place[v] = side[v] == 0 && weightAround(v, 1) > 0 ? BETWEEN : side[v];
      weightOf[place[v]] += graph.weight[v];
    }
    int failures = 0;
    for (int pass = 0; pass < PASSES && failures < 2; pass++) {
      failures = improve(pass % 2) ? 0 : failures + 1;
    }
  }

  /** Returns the separator's weight, raised for uneven sides: lower is better. */
  double score() {
    double whole = weightOf[0] + weightOf[1] + weightOf[BETWEEN];
    double imbalance = Math.abs(weightOf[0] - weightOf[1]) / whole;
    return (weightOf[BETWEEN] + 0.5) * (1 + imbalance * imbalance * 2);
  }

  private int weightAround(int v, int side) {
    int sum = 0;
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      sum += place[graph.neighbours[k]] == side ? graph.weight[graph.neighbours[k]] : 0;
    }
    return sum;
  }

  /** Moves vertices to one side only, so that the separator can travel a whole layer. */
  private boolean improve(int to) {
    for (int v = 0; v < graph.size; v++) {
      if (place[v] == BETWEEN) {
        offer(v, 1 - to);
      }
    }
    int patience = 20 + 3 * candidates.size() / 2;
    double limit = LARGEST_SIDE * (weightOf[0] + weightOf[1] + weightOf[BETWEEN]);
    double best = score();
    int kept = 0;
    changeCount = 0;
    while (!candidates.isEmpty() && changeCount - kept < patience && weightOf[to] < limit) {
      release(candidates.top(), to);
      if (score() < best) {
        best = score();
        kept = changeCount;
      }
    }
    while (changeCount > kept) {
      int change = changes[--changeCount];
      put(change >= 0 ? change : ~change, change >= 0 ? BETWEEN : 1 - to);
    }
    candidates.clear();
    return kept > 0;
  }

  private void offer(int v, int other) {
    pulled[v] = weightAround(v, other);
    candidates.put(v, pulled[v] - graph.weight[v]);
  }

  private void release(int v, int to) {
    candidates.remove(v);
    put(v, to);
    changes[changeCount++] = v;
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      if (place[graph.neighbours[k]] == 1 - to) {
        pullIn(graph.neighbours[k], 1 - to);
      }
    }
  }

  private void pullIn(int v, int from) {
    put(v, BETWEEN);
    changes[changeCount++] = ~v;
    offer(v, from);
    for (int k = graph.start[v]; k < graph.start[v + 1]; k++) {
      int other = graph.neighbours[k];
      if (place[other] == BETWEEN) {
        pulled[other] -= graph.weight[v];
        candidates.put(other, pulled[other] - graph.weight[other]);
      }
    }
  }

  private void put(int v, int where) {
    weightOf[place[v]] -= graph.weight[v];
    place[v] = where;
    weightOf[where] += graph.weight[v];
  }
}
