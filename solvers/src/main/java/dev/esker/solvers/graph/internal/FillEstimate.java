package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;

/**
 * Estimates what a factorisation in nested-dissection order would cost. It halves the graph,
 * follows only one half down, and takes each piece as typical of its depth.
 */
public final class FillEstimate {
  /**
   * Level sets are about this much larger than the separators that a multilevel partitioner finds.
   */
  private static final double EXCESS = 1.45;

  private static final int SMALLEST_PIECE = 16;

  private final Csr a;
  private final int hubDegree;

  /**
   * The depth of the last piece that held each row; and the number of the last search that saw it.
   */
  private final int[] depthOf;

  private final int[] seenBy;
  private int searches;
  private double entries;
  private double operations;

  /** One side of a piece, and the size of the separator that cuts it from the other. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Cut(int[] half, double separator) {}

  /**
   * Halves along breadth-first orders (George and Liu, 1978), in a few passes over the matrix where
   * a real ordering takes a hundred. On meshes the operations come out between 0.3 and 4 times
   * those of the real ordering; long-range couplings make the estimate far too high.
   */
  public static FillEstimate byLevelSets(Csr a) {
    return new FillEstimate(a, false);
  }

  /**
   * Halves as the real ordering does, at a third of its cost. The entries come out within a third
   * of the real ones.
   */
  public static FillEstimate byPartitioning(Csr a) {
    return new FillEstimate(Patterns.symmetrised(a), true);
  }

  private FillEstimate(Csr a, boolean partitions) {
    double excess = partitions ? 1 : EXCESS;
    this.a = a;
    hubDegree = (int) Math.max(10 * Math.sqrt(a.rows()), 4.0 * a.entries() / Math.max(a.rows(), 1));
    depthOf = new int[a.rows()];
    seenBy = new int[a.rows()];
    // A row that touches much of the graph goes last, and so borders on every piece.
    int[] piece = new int[a.rows()];
    int ordinary = 0;
    for (int row = 0; row < piece.length; row++) {
      piece[ordinary] = row;
      ordinary += degree(row) <= hubDegree ? 1 : 0;
    }
    piece = Arrays.copyOf(piece, ordinary);
    int hubs = a.rows() - piece.length;
    addFronts(1, hubs, 0);
    double unordered = piece.length;
    for (int depth = 1; piece.length > 0; depth++) {
      for (int row : piece) {
        depthOf[row] = depth;
      }
      double pieces = unordered / piece.length;
      if (piece.length <= SMALLEST_PIECE) {
        addFronts(pieces, piece.length, border(piece, depth) / excess / 2);
        break;
      }
      Cut cut = partitions ? partition(piece) : cutAlongLevels(piece, depth);
      if (cut.half.length == 0) {
        // The piece is too dense to cut, and is one front.
        addFronts(pieces, piece.length, border(piece, depth) / excess);
        break;
      }
      addFronts(pieces, cut.separator, cut.separator == 0 ? 0 : border(piece, depth) / excess);
      unordered -= pieces * cut.separator;
      piece = cut.half;
    }
  }

  private Cut cutAlongLevels(int[] piece, int depth) {
    int[] first = breadthFirst(piece, depth, piece[0]);
    int[] order = breadthFirst(piece, depth, first[first.length - 1]);
    int[] half = interiorOfFirstHalf(order);
    return new Cut(half, (Math.floorDiv(order.length, 2) - half.length) / EXCESS);
  }

  private Cut partition(int[] piece) {
    Csr part = piece.length == a.rows() ? a : a.submatrix(piece, piece);
    Groups nodes = Groups.byLabel(Patterns.firstEqualRow(part));
    int[] placeOfNode = NestedDissection.separate(Graph.of(part, nodes), 1).place;
    var sides =
        new Groups(Arrays.stream(nodes.groupOf()).map(node -> placeOfNode[node]).toArray(), 3);
    int[] half = sides.members(1).length == 0 ? new int[0] : sides.members(0);
    Arrays.setAll(half, i -> piece[half[i]]);
    return new Cut(half, sides.members(Separator.BETWEEN).length);
  }

  /** Returns about how many entries lie below the factor's diagonal. */
  public double entries() {
    return entries;
  }

  /** Returns about how many operations a symmetric factorisation takes. */
  public double operations() {
    return operations;
  }

  private void addFronts(double count, double pivots, double border) {
    entries += count * pivots * (pivots / 2 + border);
    operations += count * pivots * (pivots * pivots / 3 + pivots * border + border * border);
  }

  private int degree(int row) {
    return a.rowStart()[row + 1] - a.rowStart()[row];
  }

  /** Lists a piece outwards from a seed, and then its other components in the same way. */
  private int[] breadthFirst(int[] piece, int depth, int seed) {
    int search = ++searches;
    int[] order = new int[piece.length];
    order[0] = seed;
    seenBy[seed] = search;
    for (int next = 0, end = 1, spare = 0; next < order.length; next++) {
      while (next == end) {
        int row = piece[spare++];
        if (seenBy[row] != search) {
          seenBy[row] = search;
          order[end++] = row;
        }
      }
      // The rows of a node come one after another, and have the same neighbours.
      if (next == 0 || !Patterns.sameColumns(a, order[next], order[next - 1])) {
        end = appendNeighbours(order[next], depth, order, end);
      }
    }
    return order;
  }

  private int appendNeighbours(int row, int depth, int[] order, int length) {
    int[] columns = a.columnIndex();
    int end = length;
    for (int k = a.rowStart()[row], last = a.rowStart()[row + 1]; k < last; k++) {
      int column = columns[k];
      if (seenBy[column] != searches && depthOf[column] == depth) {
        seenBy[column] = searches;
        order[end++] = column;
      }
    }
    return end;
  }

  /** Returns the rows of the first half of an order that do not touch the second. */
  private int[] interiorOfFirstHalf(int[] order) {
    int second = ++searches;
    for (int i = order.length / 2; i < order.length; i++) {
      seenBy[order[i]] = second;
    }
    int[] interior = new int[order.length / 2];
    int count = 0;
    boolean touches = false;
    for (int i = 0; i < interior.length; i++) {
      if (i == 0 || !Patterns.sameColumns(a, order[i], order[i - 1])) {
        touches = touchesLatestSearch(order[i]);
      }
      interior[count] = order[i];
      count += touches ? 0 : 1;
    }
    return Arrays.copyOf(interior, count);
  }

  private boolean touchesLatestSearch(int row) {
    for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
      if (seenBy[a.columnIndex()[k]] == searches) {
        return true;
      }
    }
    return false;
  }

  /** Counts the rows outside a piece that it touches. */
  private int border(int[] piece, int depth) {
    int search = ++searches;
    int count = 0;
    for (int i = 0; depth > 1 && i < piece.length; i++) {
      if (i > 0 && Patterns.sameColumns(a, piece[i], piece[i - 1])) {
        continue;
      }
      for (int k = a.rowStart()[piece[i]]; k < a.rowStart()[piece[i] + 1]; k++) {
        int column = a.columnIndex()[k];
        if (depthOf[column] != depth && seenBy[column] != search) {
          seenBy[column] = search;
          count++;
        }
      }
    }
    return count;
  }
}
