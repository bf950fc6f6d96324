package dev.esker.cpu.internal.f64;

import java.util.Arrays;

/**
 * Finds the values of a slice or of a row of blocks among those that its tile already has. Where
 * the mesh is regular and the coefficients do not change they are the same, and one copy stays in
 * cache; elsewhere the search fails at once.
 */
final class Repeats {
  private static final int REMEMBERED = 8;

  private final int[] start = new int[REMEMBERED];
  private final int[] length = new int[REMEMBERED];
  private int count;

  void clear() {
    count = 0;
  }

  /** Returns where the values {@code [from, to)} were before or, if they are new, {@code from}. */
  int find(double[] values, int from, int to) {
    for (int back = 1; back <= Math.min(count, REMEMBERED); back++) {
      int slot = (count - back) % REMEMBERED;
      if (length[slot] == to - from
          && Arrays.mismatch(values, start[slot], start[slot] + to - from, values, from, to) < 0) {
        return start[slot];
      }
    }
    start[count % REMEMBERED] = from;
    length[count++ % REMEMBERED] = to - from;
    return from;
  }
}
