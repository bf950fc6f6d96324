package dev.esker.solvers.factor;

import dev.esker.backend.Panels;
import dev.esker.sparse.internal.PanelEntries;
import java.util.Arrays;

/**
 * For a left-looking factorisation, the finished panels that have yet to update each column. A
 * panel is listed under its next row only, and only within the running task, so tasks share
 * nothing.
 */
final class Updates {
  static final int NONE = -1;

  private final int[] firstColumn;
  private final PanelEntries[] panels;
  private final int[] head;
  private final int[] next;
  private final int[] cursor;

  /** Takes the panels, each of which need only be there once it is finished. */
  Updates(int[] firstColumn, PanelEntries[] panels) {
    this.firstColumn = firstColumn;
    this.panels = panels;
    head = new int[firstColumn[panels.length]];
    Arrays.fill(head, NONE);
    next = new int[panels.length];
    cursor = new int[panels.length];
  }

  void begin(Panels.Task task) {
    for (int panel = task.below(); panel < task.from(); panel++) {
      advance(panel, cursor[panel], task);
    }
  }

  /** Removes and returns a panel whose next row is {@code row}, or returns {@link #NONE}. */
  int take(int row) {
    int panel = head[row];
    if (panel != NONE) {
      head[row] = next[panel];
    }
    return panel;
  }

  /** Returns the place of a panel's next row in its array of rows. */
  int cursor(int panel) {
    return cursor[panel];
  }

  /** Lists a panel under its row at this place. */
  void advance(int panel, int place, Panels.Task task) {
    cursor[panel] = place;
    int[] rows = panels[panel].rows();
    if (place < panels[panel].to() && rows[place] < firstColumn[task.to()]) {
      next[panel] = head[rows[place]];
      head[rows[place]] = panel;
    }
  }
}
