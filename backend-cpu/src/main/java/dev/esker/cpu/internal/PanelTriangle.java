package dev.esker.cpu.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.backend.Format;
import dev.esker.backend.Panels;
import dev.esker.backend.StoredMatrix;
import dev.esker.cpu.internal.run.Call;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.function.IntConsumer;

/**
 * Substitution straight from a factor's panels, which its transpose shares. The tasks of a wave run
 * in parallel. Going forwards, each sums apart what it owes to later rows; those sums are
 * subtracted after the wave, in a fixed order. So every panel is read once, from end to end.
 */
final class PanelTriangle implements StoredMatrix, Call.Kernel, IntConsumer {
  private static final int WORTH_THREADS = 1 << 17;

  /** A task, with the later rows that it reaches and what it owes each. */
  private static final class Step {
    final Panels.Task task;
    int[] border = {};
    double[] owed = {};

    Step(Panels.Task task) {
      this.task = task;
    }
  }

  private final Panels factor;
  private final boolean transposed;
  private final boolean threaded;
  private final Step[][] waves;

  /** Vectors of zeros, one for each thread that has needed one. */
  private final Deque<double[]> spare = new ArrayDeque<>();

  private Step[] wave = {};
  private double[] x = {};

  PanelTriangle(Panels factor, boolean transposed) {
    this.factor = factor;
    this.transposed = transposed;
    threaded = factor.entries() >= WORTH_THREADS;
    waves =
        (transposed ? factor.waves().reversed() : factor.waves())
            .stream()
                .map(tasks -> tasks.stream().map(Step::new).toArray(Step[]::new))
                .toArray(Step[][]::new);
    for (int i = 0; !transposed && i < waves.length; i++) {
      Step[] steps = waves[i];
      Parallel.runToEnd(steps.length, task -> findBorder(factor, steps[task]));
    }
  }

  private static void findBorder(Panels factor, Step step) {
    int end = factor.firstColumn(step.task.to());
    var reached = new BitSet();
    for (int panel = step.task.from(); panel < step.task.to(); panel++) {
      int[] rows = factor.rows(panel);
      for (int k = rows.length - 1; k >= 0 && rows[k] >= end; k--) {
        reached.set(rows[k] - end);
      }
    }
    step.border = new int[reached.cardinality()];
    step.owed = new double[step.border.length];
    for (int i = 0, bit = -1; i < step.border.length; i++) {
      bit = reached.nextSetBit(bit + 1);
      step.border[i] = end + bit;
    }
  }

  @Override
  public Format format() {
    return Format.AUTO;
  }

  @Override
  public synchronized void run(Call call, int from, int to, int part) {
    x = requireNonNull(requireNonNull(call.x).hostArray());
    System.arraycopy(requireNonNull(requireNonNull(call.z).hostArray()), 0, x, 0, x.length);
    for (Step[] steps : waves) {
      wave = steps;
      if (threaded) {
        Parallel.runToEnd(steps.length, this);
      } else {
        for (int task = 0; task < steps.length; task++) {
          accept(task);
        }
      }
      for (Step step : steps) {
        settle(step, x);
      }
    }
  }

  private static void settle(Step step, double[] x) {
    for (int i = 0; i < step.border.length; i++) {
      x[step.border[i]] -= step.owed[i];
    }
  }

  @Override
  public void accept(int index) {
    Step step = wave[index];
    if (transposed) {
      for (int panel = step.task.to() - 1; panel >= step.task.from(); panel--) {
        backward(
            factor.firstColumn(panel),
            factor.width(panel),
            factor.rows(panel),
            factor.values(panel),
            x);
      }
      return;
    }
    double[] sums;
    synchronized (spare) {
      sums = spare.poll();
    }
    sums = sums != null ? sums : new double[x.length];
    for (int panel = step.task.from(); panel < step.task.to(); panel++) {
      forward(
          factor.firstColumn(panel),
          factor.width(panel),
          factor.rows(panel),
          factor.values(panel),
          x,
          sums);
    }
    for (int i = 0; i < step.border.length; i++) {
      step.owed[i] = sums[step.border[i]];
      sums[step.border[i]] = 0;
    }
    synchronized (spare) {
      spare.push(sums);
    }
  }

  /** Solves for a panel's unknowns, clears their sums, and adds to those of the rows below. */
  private static void forward(
      int first, int width, int[] rows, double[] values, double[] x, double[] sums) {
    for (int i = 0; i != width; i++) {
      x[first + i] -= sums[first + i] + dot(values, i * width, x, first, i);
      sums[first + i] = 0;
    }
    if (width <= 3) {
      scatterNarrow(first, width, rows, values, x, sums);
      return;
    }
    int k = 0;
    for (; k + 3 < rows.length; k += 4) {
      forwardFour(first, width, rows, k, values, x, sums);
    }
    for (; k != rows.length; k++) {
      sums[rows[k]] += dot(values, (width + k) * width, x, first, width);
    }
  }

  /** A narrow panel repeats a column, with a factor of zero, so that one loop serves. */
  private static void scatterNarrow(
      int first, int width, int[] rows, double[] values, double[] x, double[] sums) {
    int second = Math.min(1, width - 1);
    double x0 = x[first];
    double x1 = width > 1 ? x[first + 1] : 0;
    double x2 = width > 2 ? x[first + 2] : 0;
    for (int k = 0, at = width * width; k < rows.length; k++, at += width) {
      sums[rows[k]] += values[at] * x0 + values[at + second] * x1 + values[at + width - 1] * x2;
    }
  }

  /** Updates four rows at once, which share the loads of x. */
  private static void forwardFour(
      int first, int width, int[] rows, int k, double[] values, double[] x, double[] sums) {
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
