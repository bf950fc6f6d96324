package dev.esker.backend.internal;

import java.util.Arrays;

/**
 * Finds the values or offsets of a slice, or of a row of blocks, among the last few that were
 * stored. Where the mesh is regular and the coefficients do not change they are the same, and one
 * copy stays in cache; elsewhere the search fails at once.
 */
public final class Repeats {
  private static final int REMEMBERED = 8;

  private final int[] start = new int[REMEMBERED];
  private final int[] length = new int[REMEMBERED];
  private int count;

  public void clear() {
    count = 0;
  }

  /**
   * Returns where the numbers {@code [from, to)} were before or, if they are new, {@code from}.
   *
   * @param array one of doubles, floats or ints
   */
  public int find(Object array, int from, int to) {
    for (int back = Math.min(count, REMEMBERED), i = count - 1; back != 0; back--, i--) {
      int slot = i & (REMEMBERED - 1);
      if (length[slot] == to - from && areEqual(array, start[slot], from, to)) {
        return start[slot];
      }
    }
    start[count % REMEMBERED] = from;
    length[count++ % REMEMBERED] = to - from;
    return from;
  }

  private static boolean areEqual(Object array, int other, int from, int to) {
    int otherEnd = other + to - from;
    if (array instanceof float[] floats) {
      return Arrays.equals(floats, other, otherEnd, floats, from, to);
    }
    if (array instanceof double[] doubles) {
      return Arrays.equals(doubles, other, otherEnd, doubles, from, to);
    }
    return Arrays.equals((int[]) array, other, otherEnd, (int[]) array, from, to);
  }
}
