package dev.esker.solvers.factor;

import dev.esker.backend.Panels;
import dev.esker.error.CancelledException;
import dev.esker.solvers.dense.internal.NarrowUpdate;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The incomplete factorisation L D L^T in Crout's form (Li and Saad, 2005): each panel of columns
 * is formed from the finished ones that reach it, and its small rows are dropped. The cost is about
 * half the sum of the squared column lengths.
 *
 * <p>A panel is one column, a 2 x 2 pivot, or up to three unknowns of one node. Its columns keep or
 * drop a row together, so that one index serves nine multiplications.
 */
final class Crout {
  /** A pivot is at least this, times the largest entry of its panel, which bounds L's growth. */
  private static final double LEAST_RELATIVE_PIVOT = 1e-7;

  private static final double LEAST_PIVOT = 1e-13;
  private static final double REPLACEMENT = 1e-4;

  /**
   * Most of a factorisation is scalar, so the SIMD kernel needs this much more work than usual to
   * repay its compilation.
   */
  private static final int SIMD_MARGIN = 16;

  private static final int WIDEST = PanelSum.WIDEST;

  final Pivots pivots;
  final Panels factor;

  private final ScaledRows a;
  private final boolean[] startsPair;
  private final double[] stiffness;
  private final double dropTolerance;
  private final double maxFill;
  private final int[] firstColumn;
  private final int[][] rows;
  private final double[][] values;
  private final Updates updates;
  private final NarrowUpdate kernel;

  /** Takes {@link PivotBlocks#stiffness}, by which entries are weighted when they are dropped. */
  Crout(ScaledRows a, Analysis analysis, double[] stiffness, double dropTolerance, double maxFill) {
    this.a = a;
    this.stiffness = Arrays.stream(analysis.order).mapToDouble(i -> stiffness[i]).toArray();
    this.startsPair = analysis.startsPair;
    this.dropTolerance = dropTolerance;
    this.maxFill = maxFill;
    IntStream.Builder starts = IntStream.builder();
    for (int v = 0; v + 1 < analysis.vertexStart.length; v++) {
      for (int column = analysis.vertexStart[v];
          column < analysis.vertexStart[v + 1];
          column += WIDEST) {
        starts.add(column);
      }
    }
    firstColumn = starts.add(startsPair.length).build().toArray();
    rows = new int[firstColumn.length - 1][];
    values = new double[rows.length][];
    pivots = new Pivots(startsPair);
    kernel =
        NarrowUpdate.forWork(
            IntStream.range(0, startsPair.length).map(a::length).sum() / SIMD_MARGIN);
    updates = new Updates(firstColumn, rows);
    var schedule = new Schedule(analysis.parentsOf(firstColumn));
    schedule.run(Worker::new, Worker::run);
    factor = new Panels(firstColumn, rows, values, schedule.waves());
  }

  private int width(int panel) {
    return firstColumn[panel + 1] - firstColumn[panel];
  }

  /** Returns a panel's share of the fill cap, less the entries of its own diagonal block. */
  private double allowance(int panel) {
    double allowance = 0;
    for (int j = 0; j < width(panel); j++) {
      allowance += maxFill * Math.max(a.length(firstColumn[panel] + j) - 1, 0) / 2 - j;
    }
    return allowance;
  }

  private final class Worker {
    private final PanelSum sum = new PanelSum(startsPair.length, kernel);

    /** The diagonal block of L, row by row; and one row of L D and of L. */
    private final double[] block = new double[WIDEST * WIDEST];

    private final double[] product = new double[WIDEST];
    private final double[] row = new double[WIDEST];
    private final double[] factors = new double[WIDEST * NarrowUpdate.STRIDE];

    /** Takes a row of the sum to that row of L; stored by the sum's columns. */
    private final double[] inverse = new double[WIDEST * WIDEST];

    private int first;
    private int width;

    void run(Panels.Task task) {
      updates.begin(task);
      // What earlier panels leave of their share goes to later ones, which are the longer.
      double budget = 0;
      for (int panel = task.below(); panel < task.to(); panel++) {
        budget += allowance(panel);
        if (panel >= task.from()) {
          CancelledException.throwIfInterrupted();
          first = firstColumn[panel];
          width = width(panel);
          form(task);
          setPivots();
          invertBlock();
          store(panel, keptRows((int) Math.max(budget / width, 0)));
          sum.clear();
          updates.advance(panel, 0, task);
        }
        budget -= (double) rows[panel].length * width(panel);
      }
    }

    private void form(Panels.Task task) {
      for (int j = 0; j < width; j++) {
        int column = j;
        sum.include(first + j);
        a.fromDiagonal(first + j, (i, value) -> sum.set(i, column, value));
      }
      for (int i = first; i < first + width; i++) {
        for (int source = updates.take(i); source != Updates.NONE; source = updates.take(i)) {
          updates.advance(source, subtract(source), task);
        }
      }
    }

    /** Returns the place of the source's first row past this panel. */
    private int subtract(int source) {
      int[] below = rows[source];
      int depth = width(source);
      int from = updates.cursor(source);
      if (depth == 1 && width == 1) {
        sum.subtract(
            pivots.times(firstColumn[source], values[source], from + 1),
            below,
            values[source],
            from);
        return from + 1;
      }
      Arrays.fill(factors, 0);
      int to = from;
      for (; to < below.length && below[to] < first + width; to++) {
        for (int k = 0; k < depth; k++) {
          factors[k * NarrowUpdate.STRIDE + below[to] - first] =
              pivots.times(firstColumn[source] + k, values[source], (depth + to) * depth + k);
        }
      }
      sum.subtract(factors, depth, below, values[source], from);
      return to;
    }

    private void setPivots() {
      double largest = sum.largestFrom(first + width);
      double least = Math.max(LEAST_PIVOT, LEAST_RELATIVE_PIVOT * largest);
      double instead =
          largest == 0
              ? REPLACEMENT
              : Math.max(least, Math.max(REPLACEMENT, dropTolerance) * largest);
      Arrays.fill(block, 0);
      // Only a panel's first two columns can be a pair.
      int singles = startsPair[first] ? 2 : 0;
      if (singles > 0) {
        pivots.setPair(
            first, sum.get(first, 0), sum.get(first + 1, 0), sum.get(first + 1, 1), least, instead);
      }
      for (int j = singles; j < width; j++) {
        for (int k = 0; k < j; k++) {
          product[k] = sum.get(first + j, k);
        }
        divide(j);
        double pivot = sum.get(first + j, j);
        for (int k = 0; k < j; k++) {
          block[j * width + k] = row[k];
          pivot -= product[k] * row[k];
        }
        pivots.set(first + j, pivot, least, instead);
      }
    }

    /**
     * Turns the first entries of a row of the sum, in {@link #product}, into those of L, in {@link
     * #row}.
     */
    private void divide(int columns) {
      for (int j = 0; j < columns; j++) {
        for (int k = 0; k < j; k++) {
          product[j] -= product[k] * block[j * width + k];
        }
      }
      for (int j = 0; j < columns; j++) {
        row[j] = pivots.divided(first + j, product, j);
      }
    }

    private void invertBlock() {
      Arrays.fill(inverse, 0);
      for (int k = 0; k < width; k++) {
        Arrays.fill(product, 0);
        product[k] = 1;
        divide(width);
        System.arraycopy(row, 0, inverse, k * WIDEST, width);
      }
    }

    private double entry(int i, int j) {
      return sum.get(i, 0) * inverse[j]
          + sum.get(i, 1) * inverse[WIDEST + j]
          + sum.get(i, 2) * inverse[2 * WIDEST + j];
    }

    /** Returns the weighted mean size of L's row i, by which it is kept or dropped. */
    private double importance(int i) {
      double total = 0;
      for (int j = 0; j < width; j++) {
        total += Math.abs(entry(i, j)) * stiffness[first + j];
      }
      return total / width * stiffness[i];
    }

    private int[] keptRows(int most) {
      int[] kept = sum.rowsWhere(i -> i >= first + width && importance(i) > dropTolerance);
      if (kept.length <= most) {
        return kept;
      }
      double cut =
          Arrays.stream(kept)
              .mapToDouble(this::importance)
              .sorted()
              .toArray()[kept.length - most - 1];
      return Arrays.stream(kept).filter(i -> importance(i) > cut).toArray();
    }

    private void store(int panel, int[] below) {
      double[] entries = new double[(width + below.length) * width];
      System.arraycopy(block, 0, entries, 0, width * width);
      for (int k = 0; k < below.length; k++) {

        for (int j = 0; j < width; j++) {
          entries[(width + k) * width + j] = entry(below[k], j);
        }
      }
      rows[panel] = below;
      values[panel] = entries;
    }
  }
}
