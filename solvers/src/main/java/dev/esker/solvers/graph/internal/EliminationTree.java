package dev.esker.solvers.graph.internal;

import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;

/**
 * The elimination tree of an ordered graph (Liu, 1990) and the size of each column of its factor
 * (Gilbert, Ng and Peyton, 1994), in time nearly linear in the edges, however large the factor is.
 *
 * <p>The ordering is turned into a postorder, with the largest child last. That changes no fill,
 * makes each subtree a range, and keeps a separator's vertices together.
 */
public final class EliminationTree {
  private static final int NONE = -1;

  private final int[] order;
  private final int[] position;
  private final int[] parent;
  private final int[] height;
  private double entries;
  private double operations;

  public EliminationTree(Graph graph, int[] given) {
    int n = graph.size;
    int[] givenParent = parents(graph, given);
    int[] renumbered = postorder(givenParent);
    order = new int[n];
    parent = new int[n];
    for (int v = 0; v < n; v++) {
      order[renumbered[v]] = given[v];
      parent[renumbered[v]] = givenParent[v] == NONE ? NONE : renumbered[givenParent[v]];
    }
    position = Counts.positions(order, n, "vertex");
    height = columnHeights(graph);
    for (int v = 0; v < n; v++) {
      for (int column = 1; column <= graph.weight[order[v]]; column++) {
        double below = height[v] - column;
        entries += below;
        operations += below * below;
      }
    }
  }

  private static int[] parents(Graph graph, int[] order) {
    int[] position = Counts.positions(order, graph.size, "vertex");
    int[] parent = new int[graph.size];
    int[] ancestor = new int[graph.size];
    for (int v = 0; v < graph.size; v++) {
      parent[v] = NONE;
      ancestor[v] = NONE;
      for (int k = graph.start[order[v]]; k < graph.start[order[v] + 1]; k++) {
        for (int at = position[graph.neighbours[k]]; at != NONE && at < v; ) {
          int next = ancestor[at];
          ancestor[at] = v;
          parent[at] = next == NONE ? v : parent[at];
          at = next;
        }
      }
    }
    return parent;
  }

  /** Returns each vertex's new number. A parent's old number is above its children's. */
  private static int[] postorder(int[] parent) {
    int n = parent.length;
    int[] size = subtreeSizes(parent);
    int[] bySize = new Groups(size, n + 1).members();
    int[] number = new int[n];
    // Going from large subtrees to small, each takes the top of what is left of its parent's range.
    int[] free = new int[n + 1];
    free[n] = n;
    for (int i = n - 1; i >= 0; i--) {
      int v = bySize[i];
      int above = parent[v] == NONE ? n : parent[v];
      number[v] = free[above] - 1;
      free[v] = number[v];
      free[above] -= size[v];
    }
    return number;
  }

  /**
   * Returns the number of vertices in each subtree of a forest whose parents follow their children.
   */
  public static int[] subtreeSizes(int[] parent) {
    int[] size = new int[parent.length];
    for (int v = 0; v < size.length; v++) {
      size[v]++;
      if (parent[v] != NONE) {
        size[parent[v]] += size[v];
      }
    }
    return size;
  }

  /**
   * Row i of the factor covers the tree's paths from i's earlier neighbours up to i. Adding its
   * weight at each of them, and taking it off where two paths meet, lets sums over subtrees count
   * it once.
   */
  private int[] columnHeights(Graph graph) {
    int n = graph.size;
    int[] sum = new int[n];
    int[] previous = new int[n];
    Arrays.fill(previous, NONE);
    int[] set = Counts.upTo(n);
    for (int v = 0; v < n; v++) {
      for (int k = graph.start[order[v]]; k <= graph.start[order[v] + 1]; k++) {
        int row = k < graph.start[order[v] + 1] ? position[graph.neighbours[k]] : v;
        if (row >= v) {
          int weight = graph.weight[order[row]];
          sum[v] += weight;
          if (previous[row] != NONE) {
            sum[find(set, previous[row])] -= weight;
          }
          previous[row] = v;
        }
      }
      if (parent[v] != NONE) {
        set[v] = parent[v];
        sum[parent[v]] += sum[v] - graph.weight[order[v]];
      }
    }
    return sum;
  }

  private static int find(int[] set, int item) {
    int at = item;
    while (set[at] != at) {
      set[at] = set[set[at]];
      at = set[at];
    }
    return at;
  }

  /** Returns the graph's vertex at each place. The other arrays are indexed by place. */
  public int[] order() {
    return order;
  }

  /** Returns the place of each of the graph's vertices. */
  public int[] position() {
    return position;
  }

  /** Returns each parent, or -1 for a root. */
  public int[] parent() {
    return parent;
  }

  /** Returns the weight of each vertex, with that of all below it in its column of the factor. */
  public int[] height() {
    return height;
  }

  /** Returns the number of entries below the factor's diagonal. */
  public double entries() {
    return entries;
  }

  /** Returns about how many operations a symmetric factorisation takes. */
  public double operations() {
    return operations;
  }
}
