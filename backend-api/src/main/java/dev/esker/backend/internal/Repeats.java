package dev.esker.backend.internal;

import java.util.Arrays;
import java.util.function.IntPredicate;

/**
 * Finds the values of a slice or of a row of blocks among the last few that were stored. Where the
 * mesh is regular and the coefficients do not change they are the same, and one copy stays in
 * cache; elsewhere the search fails at once.
 */
public final class Repeats {
  private static final int REMEMBERED = 8;

  private final int[] start = new int[REMEMBERED];
  private final int[] length = new int[REMEMBERED];
  private int count;

  public void clear() {
    count = 0;
  }

  /** Returns where the values {@code [from, to)} were before or, if they are new, {@code from}. */
  public int find(double[] values, int from, int to) {
    return find(
        from, to, other -> Arrays.equals(values, other, other + to - from, values, from, to));
  }

  public int find(float[] values, int from, int to) {
    return find(
        from, to, other -> Arrays.equals(values, other, other + to - from, values, from, to));
  }

  private int find(int from, int to, IntPredicate equalsThoseAt) {
    for (int back = 1; back <= Math.min(count, REMEMBERED); back++) {
      int slot = (count - back) % REMEMBERED;
      if (length[slot] == to - from && equalsThoseAt.test(start[slot])) {
        return start[slot];
      }
    }
    start[count % REMEMBERED] = from;
    length[count++ % REMEMBERED] = to - from;
    return from;
  }
}
