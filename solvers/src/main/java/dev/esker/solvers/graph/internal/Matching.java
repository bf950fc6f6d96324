package dev.esker.solvers.graph.internal;

import dev.esker.error.CancelledException;
import dev.esker.error.InvalidInputException;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The permutation that puts the largest product on the diagonal, by shortest augmenting paths, and
 * the scaling from its dual solution, under which those entries have size 1 and no other is larger
 * (Duff and Koster, 2001). Each path costs one run of Dijkstra's method, which is usually short.
 */
public final class Matching {
  private static final int NONE = -1;

  /** Reduced costs this small are rounding errors. */
  private static final double TIGHT = 1e-13;

  /** A diagonal entry counts as large within this logarithm of its row's largest. */
  private static final double LARGE_DIAGONAL = 3;

  private final int n;
  private final int[] rowStart;
  private final int[] columns;

  /** -log|a_ij|, which is infinite for a stored zero. */
  private final double[] cost;

  private final double[] rowDual;
  private final double[] columnDual;
  private final int[] columnOf;
  private final int[] rowOf;
  private final double[] distance;
  private final int[] reachedFrom;
  private final int[] touched;
  private final MinHeap heap;
  private int touchedCount;
  private int nearestFree;
  private double shortest;

  /** Matches the rows, or throws if the matrix is structurally singular. */
  public Matching(Csr a) {
    n = a.rows();
    rowStart = a.rowStart();
    columns = a.columnIndex();
    rowDual = new double[n];
    columnDual = new double[n];
    columnOf = Counts.upTo(n);
    rowOf = Counts.upTo(n);
    boolean settled = takeDiagonal(a);
    int searched = settled ? 0 : n;
    cost = settled ? new double[0] : costs(a);
    distance = new double[searched];
    reachedFrom = new int[searched];
    touched = new int[searched];
    heap = new MinHeap(searched);
    if (!settled) {
      search();
    }
  }

  /** The diagonal is the answer if no entry exceeds it after scaling, as in any definite matrix. */
  private boolean takeDiagonal(Csr a) {
    double[] scale = DiagonalScaling.of(a);
    for (double own : scale) {
      if (own == 0) {
        return false;
      }
    }
    if (!DiagonalScaling.isBounded(a, scale, 1 + TIGHT)) {
      return false;
    }
    for (int i = 0; i < n; i++) {
      rowDual[i] = Math.log(scale[i]);
      columnDual[i] = rowDual[i];
    }
    return true;
  }

  private void search() {
    Arrays.fill(columnOf, NONE);
    Arrays.fill(rowOf, NONE);
    Arrays.fill(distance, Double.POSITIVE_INFINITY);
    guessDuals();
    matchTightEntries();
    for (int row = 0; row < n; row++) {
      if (columnOf[row] == NONE) {
        CancelledException.throwIfInterrupted();
        augment(row);
      }
    }
  }

  private static double[] costs(Csr a) {
    double[] costs = new double[a.entries()];
    Parallel.forRange(
        costs.length,
        costs.length,
        (from, to) -> {
          for (int k = from; k < to; k++) {
            costs[k] = -Math.log(Math.abs(a.values()[k]));
          }
        });
    return costs;
  }

  /**
   * Starts from Bunch's symmetric scaling (1971), with the rows that have a large diagonal first.
   * For a definite or a saddle-point matrix that is nearly the answer, and the paths are then
   * short.
   */
  private void guessDuals() {
    minimiseRows();
    double[] largest = rowDual.clone();
    Arrays.fill(columnDual, Double.NEGATIVE_INFINITY);
    for (int pass = 0; pass < 2; pass++) {
      for (int row = 0; row < n; row++) {
        if (Double.isInfinite(largest[row])) {
          throw singular(row);
        }
        int k = Arrays.binarySearch(columns, rowStart[row], rowStart[row + 1], row);
        double own = k < 0 ? Double.POSITIVE_INFINITY : cost[k];
        if ((own <= largest[row] + LARGE_DIAGONAL) == (pass == 0)) {
          double bound = Math.min(own / 2, leastSlack(row));
          columnDual[row] = Double.isInfinite(bound) ? largest[row] / 2 : bound;
        }
      }
    }
    minimiseRows();
    Arrays.fill(columnDual, Double.MAX_VALUE);
    for (int row = 0; row < n; row++) {
      for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
        double slack = cost[k] - rowDual[row];
        if (slack < columnDual[columns[k]]) {
          columnDual[columns[k]] = slack;
        }
      }
    }
  }

  private void minimiseRows() {
    Parallel.forRows(
        rowStart,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            rowDual[row] = leastSlack(row);
          }
        });
  }

  private double leastSlack(int row) {
    double least = Double.POSITIVE_INFINITY;
    for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
      double slack = cost[k] - columnDual[columns[k]];
      least = slack < least ? slack : least;
    }
    return least;
  }

  private void matchTightEntries() {
    for (int row = 0; row < n; row++) {
      int k = Arrays.binarySearch(columns, rowStart[row], rowStart[row + 1], row);
      if (k >= 0 && reduced(row, k) <= TIGHT) {
        match(row, row);
      }
    }
    for (int row = 0; row < n; row++) {
      for (int k = rowStart[row]; k < rowStart[row + 1] && columnOf[row] == NONE; k++) {
        if (rowOf[columns[k]] == NONE && reduced(row, k) <= TIGHT) {
          match(row, columns[k]);
        }
      }
    }
  }

  private double reduced(int row, int k) {
    return cost[k] - rowDual[row] - columnDual[columns[k]];
  }

  private void match(int row, int column) {
    columnOf[row] = column;
    rowOf[column] = row;
  }

  private void augment(int start) {
    touchedCount = 0;
    nearestFree = NONE;
    shortest = Double.POSITIVE_INFINITY;
    scan(start, 0);
    while (!heap.isEmpty() && heap.topKey() < shortest - TIGHT) {
      int column = heap.top();
      heap.remove(column);
      scan(rowOf[column], distance[column]);
    }
    if (nearestFree == NONE) {
      throw singular(start);
    }
    heap.clear();
    rowDual[start] += shortest;
    for (int i = 0; i < touchedCount; i++) {
      int column = touched[i];
      if (distance[column] < shortest) {
        columnDual[column] -= shortest - distance[column];
        rowDual[rowOf[column]] += shortest - distance[column];
      }
      distance[column] = Double.POSITIVE_INFINITY;
    }
    for (int column = nearestFree; column != NONE; ) {
      int row = reachedFrom[column];
      int freed = columnOf[row];
      match(row, column);
      column = freed;
    }
  }

  private void scan(int row, double reached) {
    for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
      double step = reduced(row, k);
      double length = step > 0 ? reached + step : reached;
      int column = columns[k];
      if (length < shortest && length < distance[column]) {
        if (Double.isInfinite(distance[column])) {
          touched[touchedCount++] = column;
        }
        distance[column] = length;
        reachedFrom[column] = row;
        if (rowOf[column] == NONE) {
          shortest = length;
          nearestFree = column;
        } else {
          heap.put(column, length);
        }
      }
    }
  }

  private static InvalidInputException singular(int row) {
    return new InvalidInputException(
        "the matrix is structurally singular: no ordering gives row "
            + row
            + " (counting from 0) a nonzero pivot of its own");
  }

  /** Returns the column that is matched to each row. */
  public int[] columnOf() {
    return columnOf;
  }

  /** Returns the row that is matched to each column. */
  public int[] rowOf() {
    return rowOf;
  }

  public double[] rowScale() {
    return Arrays.stream(rowDual).map(Math::exp).toArray();
  }

  public double[] columnScale() {
    return Arrays.stream(columnDual).map(Math::exp).toArray();
  }

  /** Returns one scaling for both sides of a symmetric matrix, under which no entry exceeds 1. */
  public double[] symmetricScale() {
    return IntStream.range(0, n)
        .mapToDouble(i -> Math.exp((rowDual[i] + columnDual[i]) / 2))
        .toArray();
  }
}
