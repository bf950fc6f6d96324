package dev.esker.cpu.internal;

import dev.esker.sparse.internal.PanelEntries;

/** The forward and backward substitution of one panel, whose columns start at {@code first}. */
final class PanelSubstitution {
  /** An incomplete factor's panels are no wider than this. */
  private static final int NARROW = 3;

  private PanelSubstitution() {}

  /** Solves for a panel's unknowns, clears their sums, and adds to those of the rows below. */
  static void forward(int first, int width, PanelEntries panel, double[] x, double[] sums) {
    double[] values = panel.values();
    for (int i = 0; i != width; i++) {
      x[first + i] -= sums[first + i] + dot(values, panel.at() + i * width, x, first, i);
      sums[first + i] = 0;
    }
    if (width <= NARROW) {
      scatterNarrow(first, width, panel, x, sums);
      return;
    }
    int[] rows = panel.rows();
    int k = panel.from();
    int at = panel.at() + width * width;
    for (; k + 3 < panel.to(); k += 4, at += 4 * width) {
      forwardFour(first, width, rows, k, values, at, x, sums);
    }
    for (; k != panel.to(); k++, at += width) {
      sums[rows[k]] += dot(values, at, x, first, width);
    }
  }

  private static void scatterNarrow(
      int first, int width, PanelEntries panel, double[] x, double[] sums) {
    int[] rows = panel.rows();
    double[] values = panel.values();
    int from = panel.from();
    int at = panel.at() + width * width;
    double x0 = x[first];
    if (width == NARROW) {
      double x1 = x[first + 1];
      double x2 = x[first + 2];
      for (int k = 0, height = panel.height(); k < height; k++) {
        sums[rows[from + k]] +=
            values[at + 3 * k] * x0 + values[at + 3 * k + 1] * x1 + values[at + 3 * k + 2] * x2;
      }
      return;
    }
    // A single column is read twice, the second time with a factor of zero.
    double x1 = width > 1 ? x[first + 1] : 0;
    for (int k = from, to = panel.to(); k != to; k++, at += width) {
      sums[rows[k]] += values[at] * x0 + values[at + width - 1] * x1;
    }
  }

  /** Updates four rows at once, which share the loads of x. */
  private static void forwardFour(
      int first, int width, int[] rows, int k, double[] values, int at, double[] x, double[] sums) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int j = 0; j < width; j++) {
      double known = x[first + j];
      s0 += values[at + j] * known;
      s1 += values[at + width + j] * known;
      s2 += values[at + 2 * width + j] * known;
      s3 += values[at + 3 * width + j] * known;
    }
    sums[rows[k]] += s0;
    sums[rows[k + 1]] += s1;
    sums[rows[k + 2]] += s2;
    sums[rows[k + 3]] += s3;
  }

  private static double dot(double[] values, int at, double[] x, int first, int length) {
    double even = 0;
    double odd = 0;
    int j = 0;
    for (; j < length - 1; j += 2) {
      even += values[at + j] * x[first + j];
      odd += values[at + j + 1] * x[first + j + 1];
    }
    return j < length ? even + odd + values[at + j] * x[first + j] : even + odd;
  }

  /** Solves for a panel's unknowns in the transposed factor. */
  static void backward(int first, int width, PanelEntries panel, double[] x) {
    int[] rows = panel.rows();
    double[] values = panel.values();
    int left = 0;
    if (width <= NARROW) {
      gatherNarrow(first, width, panel, x);
    } else {
      left = panel.height() % 4;
      for (int k = left; k != panel.height(); k += 4) {
        backwardFour(
            first, width, rows, panel.from() + k, values, panel.at() + (width + k) * width, x);
      }
    }
    for (int i = width + left - 1; i > 0; i--) {
      double value = x[i < width ? first + i : rows[panel.from() + i - width]];
      for (int j = 0, length = Math.min(i, width); j < length; j++) {
        x[first + j] -= value * values[panel.at() + i * width + j];
      }
    }
  }

  /** Subtracts four rows at once, which share the loads and stores of x. */
  private static void backwardFour(
      int first, int width, int[] rows, int k, double[] values, int at, double[] x) {
    double x0 = x[rows[k]];
    double x1 = x[rows[k + 1]];
    double x2 = x[rows[k + 2]];
    double x3 = x[rows[k + 3]];
    for (int j = 0; j < width; j++) {
      x[first + j] -=
          (values[at + j] * x0 + values[at + width + j] * x1)
              + (values[at + 2 * width + j] * x2 + values[at + 3 * width + j] * x3);
    }
  }

  /**
   * The panels come last to first, so their rows do too, and memory is read in one direction. A
   * panel of fewer than three columns repeats one, so that one loop serves.
   */
  private static void gatherNarrow(int first, int width, PanelEntries panel, double[] x) {
    int[] rows = panel.rows();
    double[] values = panel.values();
    int second = Math.min(1, width - 1);
    int at = panel.at() + (width + panel.height() - 1) * width;
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    for (int k = panel.to() - 1, from = panel.from(); k >= from; k--, at -= width) {
      double value = x[rows[k]];
      s0 += values[at] * value;
      s1 += values[at + second] * value;
      s2 += values[at + width - 1] * value;
    }
    x[first] -= s0;
    x[first + second] -= width > 1 ? s1 : 0;
    x[first + width - 1] -= width > 2 ? s2 : 0;
  }
}
