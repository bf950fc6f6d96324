package dev.esker.solvers.graph.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.error.CancelledException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The approximate minimum degree ordering (Amestoy, Davis and Duff, 1996). An eliminated vertex
 * becomes an element that stands for the clique it leaves, so the graph never grows. Degrees count
 * weights.
 */
final class MinimumDegree {
  private static final int NONE = -1;

  /** A variable's elements and then its variables; an element's variables; null once absorbed. */
  private final int[] @Nullable [] list;

  private final int[] elementCount;
  private final int[] length;

  /** A variable's weight, and 0 for anything else. */
  private final int[] weight;

  /** A variable's degree, or an element's weight. */
  private final int[] degree;

  private final int[] stamp;

  /** The weight of an element outside the pivot's, valid while its stamp is current. */
  private final int[] outside;

  /** The chain of variables that were merged into each, and its last member. */
  private final int[] nextMerged;

  private final int[] lastMerged;
  private final int[] clique;
  private final long[] hashes;
  private final MinHeap heap;
  private final int[] order;
  private final int free;
  private int now;
  private int ordered;
  private int remaining;

  private MinimumDegree(Graph graph, int free) {
    this.free = free;
    int n = graph.size;
    list = new int[n][];
    elementCount = new int[n];
    length = new int[n];
    weight = graph.weight.clone();
    degree = new int[n];
    stamp = new int[n];
    outside = new int[n];
    nextMerged = new int[n];
    lastMerged = new int[n];
    clique = new int[n];
    hashes = new long[n];
    order = new int[free];
    heap = new MinHeap(n);
    remaining = graph.totalWeight();
    for (int v = 0; v < n; v++) {
      list[v] = Arrays.copyOfRange(graph.neighbours, graph.start[v], graph.start[v + 1]);
      length[v] = graph.degree(v);
      for (int other : list(v)) {
        degree[v] += weight[other];
      }
      nextMerged[v] = NONE;
      lastMerged[v] = v;
      if (v < free) {
        heap.put(v, degree[v] + (double) v / n);
      }
    }
  }

  static int[] order(Graph graph) {
    return order(graph, graph.size);
  }

  /** Orders the vertices below {@code free}. The others count in the degrees, and come later. */
  static int[] order(Graph graph, int free) {
    var state = new MinimumDegree(graph, free);
    while (!state.heap.isEmpty()) {
      CancelledException.throwIfInterrupted();
      state.eliminate(state.heap.top());
    }
    return state.order;
  }

  private int[] list(int v) {
    return requireNonNull(list[v]);
  }

  private void eliminate(int pivot) {
    output(pivot);
    int size = gatherClique(pivot);
    measureElements(size);
    int kept = 0;
    for (int i = 0; i < size; i++) {
      int v = clique[i];
      long hash = prune(v, pivot);
      if (length[v] == 1 && v < free) {
        // It has no neighbour outside the clique, so eliminating it now makes no fill.
        output(v);
        list[v] = null;
      } else {
        hashes[kept++] = hash << 32 | v;
      }
    }
    mergeEquals(kept);
    finishElement(pivot, kept);
  }

  private void output(int v) {
    heap.remove(v);
    remaining -= weight[v];
    weight[v] = 0;
    for (int member = v; member != NONE; member = nextMerged[member]) {
      order[ordered++] = member;
    }
  }

  /** Lists and stamps the pivot's neighbours, and absorbs its elements. */
  private int gatherClique(int pivot) {
    now++;
    int[] own = list(pivot);
    int size = collect(own, elementCount[pivot], length[pivot], 0);
    for (int i = 0; i < elementCount[pivot]; i++) {
      int[] members = list[own[i]];
      if (members != null) {
        size = collect(members, 0, members.length, size);
        list[own[i]] = null;
      }
    }
    return size;
  }

  private int collect(int[] variables, int from, int to, int size) {
    int count = size;
    for (int i = from; i < to; i++) {
      int v = variables[i];
      if (weight[v] > 0 && stamp[v] != now) {
        stamp[v] = now;
        clique[count++] = v;
      }
    }
    return count;
  }

  private void measureElements(int size) {
    for (int i = 0; i < size; i++) {
      int v = clique[i];
      int[] own = list(v);
      for (int k = 0; k < elementCount[v]; k++) {
        int element = own[k];
        outside[element] = (stamp[element] == now ? outside[element] : degree[element]) - weight[v];
        stamp[element] = now;
      }
    }
  }

  /**
   * Drops what the new element covers, bounds the degree outside it, and returns a hash of the
   * rest.
   */
  private long prune(int v, int pivot) {
    int[] own = list(v);
    int count = 0;
    long beyond = 0;
    int hash = 0;
    for (int k = 0; k < elementCount[v]; k++) {
      int element = own[k];
      if (list[element] != null && outside[element] > 0) {
        beyond += outside[element];
        hash += element;
        own[count++] = element;
      } else {
        list[element] = null;
      }
    }
    int elements = count;
    for (int k = elementCount[v]; k < length[v]; k++) {
      int other = own[k];
      if (weight[other] > 0 && stamp[other] != now) {
        beyond += weight[other];
        hash += other;
        own[count++] = other;
      }
    }
    // There is room: the pivot, or an element of the pivot, has left the list.
    own[count] = own[elements];
    own[elements] = pivot;
    elementCount[v] = elements + 1;
    length[v] = count + 1;
    degree[v] = (int) Math.min(degree[v], beyond);
    return hash;
  }

  private void mergeEquals(int count) {
    Arrays.sort(hashes, 0, count);
    for (int i = 0; i < count; i++) {
      int v = (int) hashes[i];
      for (int j = i + 1; weight[v] > 0 && j < count && hashes[j] >> 32 == hashes[i] >> 32; j++) {
        int other = (int) hashes[j];
        if (weight[other] > 0 && v < free == other < free && haveEqualLists(v, other)) {
          weight[v] += weight[other];
          weight[other] = 0;
          list[other] = null;
          heap.remove(other);
          nextMerged[lastMerged[v]] = other;
          lastMerged[v] = lastMerged[other];
        }
      }
    }
  }

  private boolean haveEqualLists(int v, int other) {
    if (length[v] != length[other]) {
      return false;
    }
    now++;
    for (int k = 0; k < length[v]; k++) {
      stamp[list(v)[k]] = now;
    }
    for (int k = 0; k < length[v]; k++) {
      if (stamp[list(other)[k]] != now) {
        return false;
      }
    }
    return true;
  }

  private void finishElement(int pivot, int count) {
    int size = 0;
    int total = 0;
    for (int i = 0; i < count; i++) {
      int v = (int) hashes[i];
      if (weight[v] > 0) {
        clique[size++] = v;
        total += weight[v];
      }
    }
    list[pivot] = Arrays.copyOf(clique, size);
    degree[pivot] = total;
    for (int i = 0; i < size; i++) {
      int v = clique[i];
      degree[v] = (int) Math.min((long) degree[v] + total, remaining) - weight[v];
      // Among equal degrees the latest comes first, which keeps the elimination in one place.
      if (v < free) {
        heap.put(v, degree[v] - (double) ordered / (order.length + 1));
      }
    }
  }
}
