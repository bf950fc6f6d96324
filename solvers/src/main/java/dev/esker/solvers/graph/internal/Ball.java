package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import java.util.Arrays;
import java.util.BitSet;

/** The rows within a growing number of links of a seed: a breadth-first search, level by level. */
public final class Ball {
  private final Csr a;
  private final BitSet seen = new BitSet();
  private final int[] rows;
  private int lastLevelStart;
  private int size = 1;

  public Ball(Csr a, int seed, int mostRows) {
    this.a = a;
    rows = new int[mostRows];
    rows[0] = seed;
    seen.set(seed);
  }

  /** Adds a level, or as much of it as there is room for, and returns how many rows that was. */
  public int grow() {
    int end = size;
    for (int i = lastLevelStart; i < end && !isFull(); i++) {
      for (int k = a.rowStart()[rows[i]]; k < a.rowStart()[rows[i] + 1] && !isFull(); k++) {
        int column = a.columnIndex()[k];
        if (!seen.get(column)) {
          seen.set(column);
          rows[size++] = column;
        }
      }
    }
    lastLevelStart = end;
    return size - end;
  }

  public boolean isFull() {
    return size == rows.length;
  }

  /** Returns the rows in ascending order. */
  public int[] rows() {
    int[] sorted = Arrays.copyOf(rows, size);
    Arrays.sort(sorted);
    return sorted;
  }
}
