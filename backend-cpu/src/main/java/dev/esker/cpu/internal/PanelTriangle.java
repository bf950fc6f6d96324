package dev.esker.cpu.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.backend.Format;
import dev.esker.backend.Panels;
import dev.esker.backend.StoredMatrix;
import dev.esker.cpu.internal.run.Call;
import dev.esker.sparse.internal.Parallel;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * Substitution straight from a factor's panels, which its transpose shares. The tasks of a wave run
 * in parallel; each writes only its own unknowns, so going forwards it fetches what the panels
 * below owe it.
 */
final class PanelTriangle implements StoredMatrix, Call.Kernel, IntConsumer {
  private static final int WORTH_THREADS = 1 << 17;

  private final Panels factor;
  private final boolean transposed;
  private final boolean threaded;

  /** How many of each panel's rows have been updated so far, going forwards. */
  private final int[] done;

  private List<Panels.Task> wave = List.of();
  private double[] x = {};

  PanelTriangle(Panels factor, boolean transposed) {
    this.factor = factor;
    this.transposed = transposed;
    threaded = factor.entries() >= WORTH_THREADS;
    done = new int[transposed ? 0 : factor.count()];
  }

  @Override
  public Format format() {
    return Format.AUTO;
  }

  @Override
  public synchronized void run(Call call, int from, int to, int part) {
    x = requireNonNull(requireNonNull(call.x).hostArray());
    System.arraycopy(requireNonNull(requireNonNull(call.z).hostArray()), 0, x, 0, x.length);
    int waves = factor.waves().size();
    for (int i = 0; i < waves; i++) {
      wave = factor.waves().get(transposed ? waves - 1 - i : i);
      if (threaded) {
        Parallel.runToEnd(wave.size(), this);
      } else {
        for (int task = 0; task < wave.size(); task++) {
          accept(task);
        }
      }
    }
  }

  @Override
  public void accept(int index) {
    Panels.Task task = wave.get(index);
    if (transposed) {
      for (int panel = task.to() - 1; panel >= task.from(); panel--) {
        backward(
            factor.firstColumn(panel),
            factor.width(panel),
            factor.rows(panel),
            factor.values(panel),
            x);
      }
      return;
    }
    int end = factor.firstColumn(task.to());
    for (int panel = task.below(); panel < task.to(); panel++) {
      int first = factor.firstColumn(panel);
      int width = factor.width(panel);
      double[] values = factor.values(panel);
      if (panel >= task.from()) {
        done[panel] = 0;
        for (int i = 1; i < width; i++) {
          x[first + i] -= dot(values, i * width, x, first, i);
        }
      }
      done[panel] = forward(first, width, factor.rows(panel), values, done[panel], end, x);
    }
  }

  /**
   * Updates the rows from place {@code from} that lie before row {@code end}; returns the next
   * place.
   */
  private static int forward(
      int first, int width, int[] rows, double[] values, int from, int end, double[] x) {
    int k = from;
    if (width <= 3) {
      // A narrow panel repeats a column, with a factor of zero, so that one loop serves.
      int second = Math.min(1, width - 1);
      double x0 = x[first];
      double x1 = width > 1 ? x[first + 1] : 0;
      double x2 = width > 2 ? x[first + 2] : 0;
      for (int at = (width + k) * width; k < rows.length && rows[k] < end; k++, at += width) {
        x[rows[k]] -= values[at] * x0 + values[at + second] * x1 + values[at + width - 1] * x2;
      }
    } else {
      for (; k + 3 < rows.length && rows[k + 3] < end; k += 4) {
        forwardFour(first, width, rows, k, values, x);
      }
      for (; k < rows.length && rows[k] < end; k++) {
        x[rows[k]] -= dot(values, (width + k) * width, x, first, width);
      }
    }
    return k;
  }

  /** Updates four rows at once, which share the loads of x. */
  private static void forwardFour(
      int first, int width, int[] rows, int k, double[] values, double[] x) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    for (int j = 0, at = (width + k) * width; j < width; j++) {
      double known = x[first + j];
      s0 += values[at + j] * known;
      s1 += values[at + width + j] * known;
      s2 += values[at + 2 * width + j] * known;
      s3 += values[at + 3 * width + j] * known;
    }
    x[rows[k]] -= s0;
    x[rows[k + 1]] -= s1;
    x[rows[k + 2]] -= s2;
    x[rows[k + 3]] -= s3;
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

  private static void backward(int first, int width, int[] rows, double[] values, double[] x) {
    if (width <= 3) {
      gatherNarrow(first, width, rows, values, x);
    }
    int left = width <= 3 ? 0 : rows.length % 4;
    for (int k = left; width > 3 && k < rows.length; k += 4) {
      backwardFour(first, width, rows, k, values, x);
    }
    for (int i = width + left - 1; i > 0; i--) {
      double value = x[i < width ? first + i : rows[i - width]];
      for (int j = 0, length = Math.min(i, width); j < length; j++) {
        x[first + j] -= value * values[i * width + j];
      }
    }
  }

  /** Subtracts four rows at once, which share the loads and stores of x. */
  private static void backwardFour(
      int first, int width, int[] rows, int k, double[] values, double[] x) {
    double x0 = x[rows[k]];
    double x1 = x[rows[k + 1]];
    double x2 = x[rows[k + 2]];
    double x3 = x[rows[k + 3]];
    for (int j = 0, at = (width + k) * width; j < width; j++) {
      x[first + j] -=
          (values[at + j] * x0 + values[at + width + j] * x1)
              + (values[at + 2 * width + j] * x2 + values[at + 3 * width + j] * x3);
    }
  }

  private static void gatherNarrow(int first, int width, int[] rows, double[] values, double[] x) {
    int second = Math.min(1, width - 1);
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    for (int k = 0, at = width * width; k < rows.length; k++, at += width) {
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
