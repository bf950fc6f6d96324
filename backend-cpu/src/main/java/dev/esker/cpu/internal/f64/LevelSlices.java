package dev.esker.cpu.internal.f64;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a triangular matrix in level-scheduled order (Anderson and Saad, 1989). The rows of
 * a level do not depend on one another, so four of about equal length are summed side by side, and
 * no sum waits for the one before it. Each row's arithmetic is that of plain substitution.
 */
final class LevelSlices {
  private static final int LANES = 4;

  /** Rows that are longer than this are not told apart by the sort. */
  private static final int LONGEST_SORTED = 63;

  private final int[] sliceStart;

  /** The row in each lane; a spare lane repeats the one before it. */
  private final int[] rowIn;

  private final double[] inverseDiagonal;
  private final int[] columns;
  private final double[] values;

  private LevelSlices(int[] sliceStart, int[] rowIn) {
    this.sliceStart = sliceStart;
    this.rowIn = rowIn;
    inverseDiagonal = new double[rowIn.length];
    columns = new int[sliceStart[sliceStart.length - 1]];
    values = new double[columns.length];
  }

  /** Packs the rows {@code [from, to)}; or returns null if much of that would be padding. */
  static @Nullable LevelSlices of(Csr triangle, boolean lower, int from, int to) {
    int[] rowIn = lanes(triangle, lower, from, to);
    int[] start = triangle.rowStart();
    long most = Math.min(3L * (start[to] - start[from]) / 2, Counts.MAX);
    int[] sliceStart = new int[rowIn.length / LANES + 1];
    for (int slice = 0; slice + 1 < sliceStart.length; slice++) {
      long end = sliceStart[slice] + (long) LANES * length(start, longest(start, rowIn, slice));
      if (end + (long) LANES * slice > most) {
        return null;
      }
      sliceStart[slice + 1] = (int) end;
    }
    var slices = new LevelSlices(sliceStart, rowIn);
    for (int slice = 0; slice + 1 < sliceStart.length; slice++) {
      int longest = longest(start, rowIn, slice);
      for (int lane = LANES * slice; lane != LANES * (slice + 1); lane++) {
        slices.copyRow(triangle, lower, lane, longest);
      }
    }
    return slices;
  }

  /** Returns the rows by level and then by length, with each level filled up to whole slices. */
  private static int[] lanes(Csr triangle, boolean lower, int from, int to) {
    int[] levelOf = new int[to - from];
    int[] rank = new int[to - from];
    int levels = 0;
    for (int i = 0; i < levelOf.length; i++) {
      int place = lower ? i : levelOf.length - 1 - i;
      levelOf[place] = level(triangle, from + place, from, levelOf);
      levels = Math.max(levels, levelOf[place]);
      rank[place] = Math.min(length(triangle.rowStart(), from + place), LONGEST_SORTED);
    }
    int[] byLength = new Groups(rank, LONGEST_SORTED + 1).members();
    var byLevel = new Groups(Counts.pick(levelOf, byLength), levels + 1);
    int[] rowIn = new int[levelOf.length + (LANES - 1) * levels];
    int lanes = 0;
    for (int level = 1; level <= levels; level++) {
      int end = byLevel.start()[level + 1];
      for (int k = byLevel.start()[level]; k < end || lanes % LANES != 0; k++) {
        rowIn[lanes++] = from + byLength[byLevel.members()[Math.min(k, end - 1)]];
      }
    }
    return Arrays.copyOf(rowIn, lanes);
  }

  /** Levels count from 1, so the row itself and those outside the window count for nothing. */
  private static int level(Csr triangle, int row, int from, int[] levelOf) {
    int[] columns = triangle.columnIndex();
    int deepest = 0;
    for (int k = triangle.rowStart()[row], end = triangle.rowStart()[row + 1]; k != end; k++) {
      int place = columns[k] - from;
      if (place >= 0 && place < levelOf.length) {
        deepest = Math.max(deepest, levelOf[place]);
      }
    }
    return deepest + 1;
  }

  /** Returns the number of a row's entries off the diagonal. */
  private static int length(int[] rowStart, int row) {
    return rowStart[row + 1] - rowStart[row] - 1;
  }

  private static int longest(int[] rowStart, int[] rowIn, int slice) {
    int longest = rowIn[LANES * slice];
    for (int lane = LANES * slice + 1; lane != LANES * (slice + 1); lane++) {
      longest = length(rowStart, rowIn[lane]) > length(rowStart, longest) ? rowIn[lane] : longest;
    }
    return longest;
  }

  /** Padding reads an entry of x that is known by then, as the others may hold a NaN. */
  private void copyRow(Csr triangle, boolean lower, int lane, int longestRow) {
    int[] start = triangle.rowStart();
    int row = rowIn[lane];
    int slice = lane / LANES;
    int skip = lower ? 0 : 1;
    inverseDiagonal[lane] = Real.of(1 / triangle.values()[lower ? start[row + 1] - 1 : start[row]]);
    int at = sliceStart[slice] + lane % LANES;
    for (int k = start[row] + skip, end = k + length(start, row); k != end; k++, at += LANES) {
      columns[at] = triangle.columnIndex()[k];
      values[at] = Real.of(triangle.values()[k]);
    }
    for (; at < sliceStart[slice + 1]; at += LANES) {
      columns[at] = triangle.columnIndex()[start[longestRow] + skip];
    }
  }

  /** Solves for these rows, once x is known in all that they depend on; b may be x. */
  void solve(double[] b, double[] x) {
    for (int slice = 0; slice + 1 < sliceStart.length; slice++) {
      solveSlice(slice, b, x);
    }
  }

  private void solveSlice(int slice, double[] b, double[] x) {
    int lane = LANES * slice;
    double s3 = b[rowIn[lane + 3]];
    double s0 = b[rowIn[lane]];
    double s1 = b[rowIn[lane + 1]];
    double s2 = b[rowIn[lane + 2]];
    for (int k = sliceStart[slice], end = sliceStart[slice + 1]; k != end; k += LANES) {
      s3 -= values[k + 3] * x[columns[k + 3]];
      s0 -= values[k] * x[columns[k]];
      s1 -= values[k + 1] * x[columns[k + 1]];
      s2 -= values[k + 2] * x[columns[k + 2]];
    }
    x[rowIn[lane + 3]] = s3 * inverseDiagonal[lane + 3];
    x[rowIn[lane]] = s0 * inverseDiagonal[lane];
    x[rowIn[lane + 1]] = s1 * inverseDiagonal[lane + 1];
    x[rowIn[lane + 2]] = s2 * inverseDiagonal[lane + 2];
  }
}
