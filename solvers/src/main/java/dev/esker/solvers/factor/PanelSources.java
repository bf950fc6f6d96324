package dev.esker.solvers.factor;

import dev.esker.sparse.internal.Counts;
import java.util.Arrays;

/**
 * For each panel of a complete factor, the earlier panels that update it, in ascending order, each
 * with the place among its rows at which that panel's columns begin.
 */
final class PanelSources {
  /** Where each panel's list starts, followed by the end of the last. */
  final int[] start;

  final int[] source;
  final int[] firstRow;

  PanelSources(int[] firstColumn, int[][] rows) {
    int[] panelOf = new int[firstColumn[rows.length]];
    for (int panel = 0; panel < rows.length; panel++) {
      Arrays.fill(panelOf, firstColumn[panel], firstColumn[panel + 1], panel);
    }
    start = new int[rows.length + 1];
    for (int[] below : rows) {
      for (int at = 0; at < below.length; at = next(below, at, firstColumn, panelOf)) {
        start[panelOf[below[at]] + 1]++;
      }
    }
    source = new int[Counts.accumulate(start)];
    firstRow = new int[source.length];
    int[] free = start.clone();
    for (int panel = 0; panel < rows.length; panel++) {
      int[] below = rows[panel];
      for (int at = 0; at < below.length; at = next(below, at, firstColumn, panelOf)) {
        int place = free[panelOf[below[at]]]++;
        source[place] = panel;
        firstRow[place] = at;
      }
    }
  }

  /** Returns the place of the first row that lies in a later panel than the row at this place. */
  private static int next(int[] below, int place, int[] firstColumn, int[] panelOf) {
    int end = firstColumn[panelOf[below[place]] + 1];
    int at = place;
    while (at != below.length && below[at] < end) {
      at++;
    }
    return at;
  }
}
