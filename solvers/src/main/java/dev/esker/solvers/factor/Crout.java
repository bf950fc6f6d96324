package dev.esker.solvers.factor;

import dev.esker.backend.Panels;
import dev.esker.error.CancelledException;
import dev.esker.solvers.dense.internal.NarrowUpdate;
import dev.esker.sparse.internal.PanelEntries;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The incomplete factorisation L D L^T in Crout's form (Li and Saad, 2005): each panel of columns
 * is formed from the finished ones that reach it, and its small rows are dropped. The cost is about
 * half the sum of the squared column lengths.
 *
 * <p>A panel is one column, a 2 x 2 pivot, or up to three unknowns of one node. Its columns keep or
 * drop a row together, so that one index serves them all. Several panels in a row form a batch,
 * which is summed side by side, so that a finished panel is read once for all of them.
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

  private static final int WIDEST = 3;

  final Pivots pivots;
  final Panels factor;

  private final ScaledRows a;
  private final boolean[] startsPair;
  private final double[] stiffness;
  private final double dropTolerance;
  private final double maxFill;
  private final int[] firstColumn;
  private final PanelEntries[] panels;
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
    panels = new PanelEntries[firstColumn.length - 1];
    pivots = new Pivots(startsPair);
    kernel =
        NarrowUpdate.forWork(
            IntStream.range(0, startsPair.length).map(a::length).sum() / SIMD_MARGIN);
    updates = new Updates(firstColumn, panels);
    var schedule = new Schedule(analysis.parentsOf(firstColumn));
    schedule.run(Worker::new, Worker::run);
    factor = new Panels(firstColumn, panels, schedule.waves());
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

  private final class Worker implements ScaledRows.Sink {
    private final PanelSlab slab = new PanelSlab();
    private final PanelSum sum = new PanelSum(startsPair.length, kernel);

    /** The diagonal block of L, row by row; and one row of L D and of L. */
    private final double[] block = new double[WIDEST * WIDEST];

    private final double[] product = new double[WIDEST];
    private final double[] row = new double[WIDEST];
    private final double[] factors = new double[WIDEST * PanelSum.WIDTH];

    /** Takes a row of the sum to that row of L; stored by the sum's columns. */
    private final double[] inverse = new double[WIDEST * WIDEST];

    /** The columns of the batch. */
    private int batchStart;

    private int batchEnd;

    /**
     * The panel being finished: its first column, that column's place in the sum, and its width.
     */
    private int first;

    private int place;
    private int width;
    private int[] candidates = new int[0];

    void run(Panels.Task task) {
      updates.begin(task);
      // What earlier panels leave of their share goes to later ones, which are the longer.
      double budget = 0;
      batchEnd = 0;
      for (int panel = task.below(); panel < task.to(); panel++) {
        budget += allowance(panel);
        if (panel >= task.from()) {
          if (firstColumn[panel] >= batchEnd) {
            formBatch(panel, task);
          }
          finish(panel, (int) Math.max(budget / width(panel), 0));
          updates.advance(panel, subtract(panel, panels[panel].from()), task);
        }
        budget -= (double) panels[panel].height() * width(panel);
      }
    }

    /** Sums the matrix's columns, and the updates by all panels before the batch. */
    private void formBatch(int panel, Panels.Task task) {
      CancelledException.throwIfInterrupted();
      int end = panel + 1;
      while (end < task.to() && firstColumn[end + 1] - firstColumn[panel] <= PanelSum.WIDTH) {
        end++;
      }
      batchStart = firstColumn[panel];
      batchEnd = firstColumn[end];
      sum.clear();
      for (place = 0; place < batchEnd - batchStart; place++) {
        sum.include(batchStart + place);
        a.fromDiagonal(batchStart + place, this);
      }
      for (int i = batchStart; i < batchEnd; i++) {
        for (int source = updates.take(i); source != Updates.NONE; source = updates.take(i)) {
          updates.advance(source, subtract(source, updates.cursor(source)), task);
        }
      }
    }

    @Override
    public void add(int i, double value) {
      sum.set(i, place, value);
    }

    /** Updates the batch by a source's rows from this place on; returns the first place past it. */
    private int subtract(int source, int from) {
      PanelEntries entries = panels[source];
      int[] below = entries.rows();
      int depth = width(source);
      int to = from;
      int at = entries.at() + (depth + from - entries.from()) * depth;
      Arrays.fill(factors, 0);
      // The factors are L D. A narrow panel repeats a column, with a pivot of zero.
      int column = firstColumn[source];
      int second = Math.min(1, depth - 1);
      double d0 = pivots.diagonal(column);
      double d1 = depth > 1 ? pivots.diagonal(column + 1) : 0;
      double d2 = depth > 2 ? pivots.diagonal(column + 2) : 0;
      double coupling = pivots.coupling(column);
      double[] l = entries.values();
      for (int p = at; to != entries.to() && below[to] < batchEnd; to++, p += depth) {
        int j = below[to] - batchStart;
        factors[j] = d0 * l[p] + coupling * l[p + second];
        factors[PanelSum.WIDTH + j] = d1 * l[p + second] + coupling * l[p];
        factors[2 * PanelSum.WIDTH + j] = d2 * l[p + depth - 1];
      }
      if (to > from) {
        int last = below[to - 1] - batchStart;
        sum.include(below, from, entries.to());
        sum.subtract(l, at, depth, factors, below[from] - batchStart, last + 1);
      }
      return to;
    }

    private void finish(int panel, int mostRows) {
      first = firstColumn[panel];
      place = first - batchStart;
      width = width(panel);
      setPivots();
      invertBlock();
      store(panel, keptRows(mostRows));
    }

    /** Returns the size of the panel's largest entry below its own rows. */
    private double largestBelow() {
      double[] sums = sum.values();
      double largest = 0;
      for (int slot = 1; slot < sum.slots(); slot++) {
        int at = slot * PanelSum.WIDTH + place;
        for (int j = 0; j != width && sum.rowIn(slot) >= first + width; j++) {
          double size = Math.abs(sums[at + j]);
          largest = size > largest ? size : largest;
        }
      }
      return largest;
    }

    private double ownEntry(int i, int j) {
      return sum.get(first + i, place + j);
    }

    private void setPivots() {
      double largest = largestBelow();
      double least = Math.max(LEAST_PIVOT, LEAST_RELATIVE_PIVOT * largest);
      double instead =
          largest == 0
              ? REPLACEMENT
              : Math.max(least, Math.max(REPLACEMENT, dropTolerance) * largest);
      Arrays.fill(block, 0);
      // Only a panel's first two columns can be a pair.
      int singles = startsPair[first] ? 2 : 0;
      if (singles > 0) {
        pivots.setPair(first, ownEntry(0, 0), ownEntry(1, 0), ownEntry(1, 1), least, instead);
      }
      for (int j = singles; j < width; j++) {
        for (int k = 0; k < j; k++) {
          product[k] = ownEntry(j, k);
        }
        divide(j);
        double pivot = ownEntry(j, j);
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

    /** Puts a row of L in {@link #row}, given where that of the sum starts. */
    private void findRow(int start) {
      double[] sums = sum.values();
      // A narrow panel repeats a column, which the inverse multiplies by zero.
      double s0 = sums[start + place];
      double s1 = sums[start + place + Math.min(1, width - 1)];
      double s2 = sums[start + place + width - 1];
      row[0] = s0 * inverse[0] + s1 * inverse[3] + s2 * inverse[6];
      row[1] = s0 * inverse[1] + s1 * inverse[4] + s2 * inverse[7];
      row[2] = s0 * inverse[2] + s1 * inverse[5] + s2 * inverse[8];
    }

    /** Returns the weighted mean size of L's row i, by which it is kept or dropped. */
    private double importance(int i, int start) {
      findRow(start);
      double total =
          Math.abs(row[0]) * stiffness[first]
              + Math.abs(row[1]) * stiffness[first + Math.min(1, width - 1)]
              + Math.abs(row[2]) * stiffness[first + width - 1];
      return total / width * stiffness[i];
    }

    private int[] keptRows(int most) {
      candidates = candidates.length < sum.slots() ? new int[2 * sum.slots()] : candidates;
      int count = 0;
      for (int slot = 1; slot < sum.slots(); slot++) {
        int i = sum.rowIn(slot);
        candidates[count] = i;
        count += i >= first + width && importance(i, slot * PanelSum.WIDTH) > dropTolerance ? 1 : 0;
      }
      int[] kept = Arrays.copyOf(candidates, count);
      Arrays.sort(kept);
      if (count <= most) {
        return kept;
      }
      IntToDoubleFunction size = i -> importance(i, sum.include(i));
      double cut = Arrays.stream(kept).mapToDouble(size).sorted().toArray()[count - most - 1];
      return Arrays.stream(kept).filter(i -> size.applyAsDouble(i) > cut).toArray();
    }

    private void store(int panel, int[] below) {
      PanelEntries entries = slab.allocate(width, below.length);
      double[] values = entries.values();
      System.arraycopy(below, 0, entries.rows(), entries.from(), below.length);
      System.arraycopy(block, 0, values, entries.at(), width * width);
      for (int k = 0, at = entries.at() + width * width; k != below.length; k++) {
        findRow(sum.include(below[k]));
        for (int j = 0; j != width; j++) {
          values[at++] = row[j];
        }
      }
      panels[panel] = entries;
    }
  }
}
