package dev.esker.solvers.graph.internal;

import java.util.Arrays;

/** Disjoint sets of bounded size. */
public final class UnionFind {
  /** An item's parent or, for a root, minus the size of its set. */
  private final int[] parent;

  public UnionFind(int items) {
    parent = new int[items];
    Arrays.fill(parent, -1);
  }

  /** Returns the item that stands for this one's set. */
  public int find(int item) {
    int first = parent[item];
    int root = first < 0 ? item : first;
    if (parent[root] >= 0) {
      do {
        root = parent[root];
      } while (parent[root] >= 0);
      parent[item] = root;
    }
    return root;
  }

  /** Joins two items' sets, unless they would together have more than {@code most} items. */
  public void join(int first, int second, int most) {
    int a = find(first);
    int b = find(second);
    if (a != b && -parent[a] - parent[b] <= most) {
      int larger = parent[a] <= parent[b] ? a : b;
      parent[larger] = parent[a] + parent[b];
      parent[a + b - larger] = larger;
    }
  }
}
