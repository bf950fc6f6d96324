package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Diagonal pivots for a saddle point whose constraints lie on the nodes of its mesh, as a
 * continuous pressure does. Each constraint gets a leader of its own: an unknown with a large
 * coupling to it and no neighbours but its own. Eliminating the leader first gives the constraint a
 * diagonal entry, and a fill-reducing ordering nearly always does that anyway. So no rows change
 * places, the pattern stays symmetric, and the factor is smaller than after a {@link Matching}.
 */
public final class ConstraintOrder {
  private static final int NONE = -1;

  /** The least size of a constraint's couplings to its leader, once the matrix is scaled. */
  private static final double LARGE = 0.2;

  /** No entry among the other unknowns may be larger than this, where their diagonal is 1. */
  private static final double LARGEST = 4;

  private final Csr a;
  private final double[] rowScale;
  private final double[] columnScale;
  private final int[] leader;

  private ConstraintOrder(Csr a, double[] scale) {
    this.a = a;
    rowScale = scale.clone();
    columnScale = scale.clone();
    leader = new int[a.rows()];
    Arrays.fill(leader, NONE);
  }

  /** Returns null if no diagonal entry is zero, or if the matrix is not of this kind. */
  public static @Nullable ConstraintOrder find(Csr a) {
    double[] scale = DiagonalScaling.of(a);
    var order = new ConstraintOrder(a, scale);
    boolean[] taken = new boolean[a.rows()];
    boolean any = false;
    for (int row = 0; row < a.rows(); row++) {
      if (scale[row] == 0 && !order.findLeader(row, scale, taken)) {
        return null;
      }
      any |= scale[row] == 0;
    }
    return any && DiagonalScaling.isBounded(a, scale, LARGEST) ? order : null;
  }

  private boolean findLeader(int row, double[] scale, boolean[] taken) {
    int from = a.rowStart()[row];
    int to = a.rowStart()[row + 1];
    double inRow = 0;
    int strongest = row;
    for (int k = from; k < to; k++) {
      int other = a.columnIndex()[k];
      double size = Math.abs(a.values()[k]) * scale[other];
      if (scale[other] == 0 && a.values()[k] != 0) {
        return false;
      }
      if (size > inRow) {
        inRow = size;
        strongest = other;
      }
    }
    // The column is a multiple of the row, or nearly, so one entry gives its size.
    double inColumn = Math.abs(a.get(strongest, row)) * scale[strongest];
    if (inColumn == 0) {
      return false;
    }
    rowScale[row] = 1 / inRow;
    columnScale[row] = 1 / inColumn;
    double best = LARGE;
    for (int k = from; k < to; k++) {
      int other = a.columnIndex()[k];
      double size = Math.abs(a.values()[k]) * scale[other] / inRow;
      if (size > best && !taken[other] && liesWithin(other, row, scale)) {
        size = Math.min(size, Math.abs(a.get(other, row)) * scale[other] / inColumn);
        leader[row] = size > best ? other : leader[row];
        best = size > best ? size : best;
      }
    }
    if (leader[row] != NONE) {
      taken[leader[row]] = true;
    }
    return leader[row] != NONE;
  }

  /** Tells whether a constraint touches all of an unknown's neighbours that are no constraints. */
  private boolean liesWithin(int unknown, int constraint, double[] scale) {
    int[] columns = a.columnIndex();
    int at = a.rowStart()[constraint];
    int last = a.rowStart()[constraint + 1] - 1;
    for (int k = a.rowStart()[unknown]; k != a.rowStart()[unknown + 1]; k++) {
      while (at < last && columns[at] < columns[k]) {
        at++;
      }
      if (columns[at] != columns[k] && scale[columns[k]] != 0) {
        return false;
      }
    }
    return true;
  }

  public double[] rowScale() {
    return rowScale;
  }

  public double[] columnScale() {
    return columnScale;
  }

  /** Returns the unknown that must come before this one, or -1. */
  public int leader(int unknown) {
    return leader[unknown];
  }

  /**
   * Returns an ordering of groups of unknowns in which each leader that came too late is brought
   * forward; or null if two groups would each have to come before the other.
   */
  public int @Nullable [] withLeadersFirst(int[] given, Groups vertices) {
    int[] order = new int[given.length];
    boolean[] placed = new boolean[given.length];
    int[] waiting = new int[given.length + 1];
    int count = 0;
    for (int vertex : given) {
      waiting[0] = vertex;
      for (int depth = placed[vertex] ? -1 : 0; depth >= 0; ) {
        int missing = missingLeader(waiting[depth], vertices, placed);
        if (missing == NONE) {
          placed[waiting[depth]] = true;
          order[count++] = waiting[depth--];
        } else if (depth == given.length) {
          return null;
        } else {
          waiting[++depth] = missing;
        }
      }
    }
    return order;
  }

  private int missingLeader(int vertex, Groups vertices, boolean[] placed) {
    for (int k = vertices.start()[vertex]; k < vertices.start()[vertex + 1]; k++) {
      int first = leader[vertices.members()[k]];
      int group = first == NONE ? vertex : vertices.groupOf()[first];
      if (group != vertex && !placed[group]) {
        return group;
      }
    }
    return NONE;
  }
}
