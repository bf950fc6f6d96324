package dev.esker.solvers.factor;

import dev.esker.sparse.internal.PanelEntries;

/** Hands out room for one panel after another from long arrays, for one thread. */
final class PanelSlab {
  private static final int LEAST_ROWS = 1 << 8;

  /** Longer arrays would be read no faster, and the last would waste more. */
  private static final int MOST_ROWS = 1 << 15;

  private int[] rows = {};
  private double[] values = {};
  private int rowsUsed;
  private int valuesUsed;

  PanelEntries allocate(int width, int height) {
    int entries = (width + height) * width;
    if (height > rows.length - rowsUsed) {
      rows = new int[Math.max(Math.clamp(2L * rows.length, LEAST_ROWS, MOST_ROWS), height)];
      rowsUsed = 0;
    }
    if (entries > values.length - valuesUsed) {
      values =
          new double[Math.max(Math.clamp(2L * values.length, LEAST_ROWS, 3 * MOST_ROWS), entries)];
      valuesUsed = 0;
    }
    var panel = new PanelEntries(rows, rowsUsed, rowsUsed + height, values, valuesUsed);
    rowsUsed += height;
    valuesUsed += entries;
    return panel;
  }
}
