package dev.esker.solvers.distributed.internal;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.NullSpace;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.EntryArrays;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * One rank's rows of a host matrix: a block on its own columns, and a border on its ghosts.
 * Operations do their bulk on the own block with {@link Csr}, and treat only the border's terms
 * apart. In one process a slab is just its own block. Whatever returns a new slab or a global count
 * is a call for all ranks.
 */
public final class Slab {
  private static final long[] NO_GHOSTS = {};

  private final Ownership columns;
  private final Csr own;
  private final long[] ghosts;
  private @Nullable Csr border;
  private @Nullable Halo halo;

  /** A term of a product, with the global number of each of its columns. */
  private record Piece(Csr matrix, IntToLongFunction columnOf) {}

  Slab(Ownership columns, Csr own, @Nullable Csr border, long[] ghosts) {
    this.columns = columns;
    this.own = own;
    this.border = border;
    this.ghosts = ghosts;
  }

  public static Slab whole(Csr a) {
    return blockDiagonal(Ranks.alone(), a);
  }

  /** Returns the matrix that has each rank's block on its diagonal, and nothing else. */
  public static Slab blockDiagonal(Ranks ranks, Csr own) {
    return new Slab(Ownership.of(ranks, own.columns()), own, null, NO_GHOSTS);
  }

  /** Takes rows whose columns have their global numbers. */
  public static Slab of(Ownership columns, Csr rows) {
    if (rows.columns() != columns.total()) {
      throw new InvalidInputException(
          "a rank's rows have "
              + rows.columns()
              + " columns, but the ranks have "
              + columns.total()
              + " unknowns for them");
    }
    return columns.ranks().size() == 1
        ? new Slab(columns, rows, null, NO_GHOSTS)
        : of(columns, rows.rowStart(), k -> rows.columnIndex()[k], rows.values());
  }

  /** Copies compressed rows, given the global column of each entry. */
  public static Slab of(
      Ownership columns, int[] rowStart, IntToLongFunction columnOf, double[] values) {
    int rows = rowStart.length - 1;
    var border = new Entries();
    int[] ownStart = new int[rows + 1];
    for (int row = 0; row < rows; row++) {
      ownStart[row + 1] = setBorderAside(columns, row, rowStart, columnOf, values, border);
    }
    var own = new EntryArrays(Counts.accumulate(ownStart));
    copyOwn(columns, columnOf, values, own);
    return border.addedTo(
        Csr.wrap(rows, columns.count(), ownStart, own.columnIndex, own.values), columns);
  }

  /** Returns how many of the row's entries are left. */
  private static int setBorderAside(
      Ownership columns,
      int row,
      int[] rowStart,
      IntToLongFunction columnOf,
      double[] values,
      Entries border) {
    int left = 0;
    for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
      long column = columnOf.applyAsLong(k);
      if (columns.owns(column)) {
        left++;
      } else {
        border.add(row, column, Double.doubleToRawLongBits(values[k]));
      }
    }
    return left;
  }

  private static void copyOwn(
      Ownership columns, IntToLongFunction columnOf, double[] values, EntryArrays own) {
    for (int k = 0, at = 0; k < values.length; k++) {
      long column = columnOf.applyAsLong(k);
      if (columns.owns(column)) {
        own.columnIndex[at] = (int) (column - columns.first());
        own.values[at++] = values[k];
      }
    }
  }

  /** Returns the matrix whose row i has a 1 in the global column {@code picked[i]}. */
  public static Slab picking(Ownership columns, long[] picked) {
    return of(
        columns,
        IntStream.rangeClosed(0, picked.length).toArray(),
        k -> picked[k],
        NullSpace.constants().vector(0, picked.length));
  }

  static long[] ghostsAmong(LongStream used, Ownership columns) {
    long[] ghosts = used.filter(column -> !columns.owns(column)).sorted().toArray();
    int count = 0;
    for (long ghost : ghosts) {
      if (ghost < 0 || ghost >= columns.total()) {
        throw new InvalidInputException(
            "column " + ghost + " is outside 0 to " + (columns.total() - 1) + " (counting from 0)");
      }
      if (count == 0 || ghost != ghosts[count - 1]) {
        ghosts[count++] = ghost;
      }
    }
    return Arrays.copyOf(ghosts, count);
  }

  public Ownership columns() {
    return columns;
  }

  public Ranks ranks() {
    return columns.ranks();
  }

  public boolean isWhole() {
    return ranks().size() == 1;
  }

  public Csr own() {
    return own;
  }

  /** Returns the entries in the ghosts' columns. */
  public Csr border() {
    border = border != null ? border : Csr.builder(own.rows(), 0).build();
    return border;
  }

  long[] ghosts() {
    return ghosts;
  }

  /** Returns the halo; the first call is one for all ranks. */
  public Halo halo() {
    halo = halo != null ? halo : new Halo(columns, ghosts);
    return halo;
  }

  public long globalEntries() {
    return ranks().count((long) own.entries() + (border == null ? 0 : border.entries()));
  }

  /**
   * Returns each row's sum of |a_ij| / sqrt|a_ii a_jj| over the border, or null for a whole matrix.
   */
  public double @Nullable [] borderWeights(double[] diagonal) {
    if (isWhole()) {
      return null;
    }
    double[] ofGhosts = halo().fetch(diagonal);
    Csr edge = border();
    double[] weights = new double[own.rows()];
    for (int row = 0; row < weights.length; row++) {
      for (int k = edge.rowStart()[row]; k < edge.rowStart()[row + 1]; k++) {
        weights[row] +=
            Math.abs(edge.values()[k])
                / Math.sqrt(Math.abs(diagonal[row]))
                / Math.sqrt(Math.abs(ofGhosts[edge.columnIndex()[k]]));
      }
    }
    return weights;
  }

  int rowLength(int row) {
    return own.rowStart()[row + 1]
        - own.rowStart()[row]
        + border().rowStart()[row + 1]
        - border().rowStart()[row];
  }

  /** Returns the global column and the bits of each entry of these rows. */
  long[] pack(int[] rows) {
    long[] pairs =
        new long
            [Counts.checked(
                2 * IntStream.of(rows).mapToLong(this::rowLength).sum(),
                "numbers in one exchange")];
    List<Piece> pieces = pieces(own, border());
    int at = 0;
    for (int row : rows) {
      for (Piece piece : pieces) {
        for (int k = piece.matrix.rowStart()[row]; k < piece.matrix.rowStart()[row + 1]; k++) {
          pairs[at++] = piece.columnOf.applyAsLong(piece.matrix.columnIndex()[k]);
          pairs[at++] = Double.doubleToRawLongBits(piece.matrix.values()[k]);
        }
      }
    }
    return pairs;
  }

  private List<Piece> pieces(Csr onOwn, Csr onGhosts) {
    return List.of(new Piece(onOwn, this::ownColumn), new Piece(onGhosts, this::ghostColumn));
  }

  private long ownColumn(int column) {
    return columns.first() + column;
  }

  private long ghostColumn(int column) {
    return ghosts[column];
  }

  /** Returns the slab with the same border around another block. */
  public Slab withOwn(Csr block) {
    return withValues(block, _ -> 1);
  }

  public Slab rowsScaled(IntToDoubleFunction factor) {
    return withValues(rowsScaled(own, factor), factor);
  }

  /** Scales the border's rows, and leaves the own block. */
  public Slab borderScaled(IntToDoubleFunction factor) {
    return withValues(own, factor);
  }

  private Slab withValues(Csr block, IntToDoubleFunction borderFactor) {
    var scaled =
        new Slab(columns, block, border == null ? null : rowsScaled(border, borderFactor), ghosts);
    scaled.halo = halo;
    return scaled;
  }

  private static Csr rowsScaled(Csr a, IntToDoubleFunction factor) {
    int[] rowStart = a.rowStart();
    double[] values = new double[a.entries()];
    Parallel.forRows(
        rowStart,
        (from, to) -> {
          for (int row = from; row < to; row++) {
            double scale = rowStart[row] == rowStart[row + 1] ? 0 : factor.applyAsDouble(row);
            for (int k = rowStart[row]; k < rowStart[row + 1]; k++) {
              values[k] = scale * a.values()[k];
            }
          }
        });
    return a.withValues(values);
  }

  /** Returns the matrix on these of each rank's own rows and own columns. */
  public Slab submatrix(int[] rows, int[] ownColumns) {
    Csr main = own.submatrix(rows, ownColumns);
    if (isWhole()) {
      return whole(main);
    }
    Ownership kept = Ownership.of(ranks(), ownColumns.length);
    int[] position = Counts.positions(ownColumns, own.columns(), "column");
    long[] renumbered =
        halo().fetch(column -> position[column] < 0 ? -1 : kept.first() + position[column]);
    Csr edge = rowsOf(border(), rows);
    return new Entries().add(edge, row -> row, ghost -> renumbered[ghost]).addedTo(main, kept);
  }

  public Slab plus(double factor, Slab other) {
    Csr main = own.plus(factor, other.own);
    return isWhole()
        ? whole(main)
        : new Entries()
            .add(border(), row -> row, this::ghostColumn)
            .add(other.border().scaled(factor), row -> row, other::ghostColumn)
            .addedTo(main, columns);
  }

  public Slab times(Slab right) {
    Csr main = own.times(right.own);
    return isWhole() ? whole(main) : withBorderTerms(main, right);
  }

  /**
   * Returns the product with {@code right}, where {@code main} stands for that of the two own
   * blocks.
   */
  public Slab withBorderTerms(Csr main, Slab right) {
    if (isWhole()) {
      return whole(main);
    }
    var rest = new Entries();
    borderTerms(right).forEach(term -> rest.add(term.matrix, row -> row, term.columnOf));
    return rest.addedTo(main, right.columns);
  }

  /** Returns the terms of the product with {@code right}, but for that of the two own blocks. */
  private List<Piece> borderTerms(Slab right) {
    Slab fetched = halo().rowsOf(right, right.columns);
    List<Piece> terms = new ArrayList<>();
    for (Piece piece : fetched.pieces(fetched.own, fetched.border())) {
      if (piece.matrix.entries() > 0) {
        terms.add(new Piece(border().times(piece.matrix), piece.columnOf));
      }
    }
    if (right.ghosts.length > 0) {
      terms.add(new Piece(own.times(right.border()), right::ghostColumn));
    }
    return terms;
  }

  /** Returns the diagonal of this matrix times the inverse of a diagonal times {@code right}. */
  public double[] productDiagonal(double[] divisors, Slab right) {
    if (!isWhole()) {
      return times(right.rowsScaled(row -> 1 / divisors[row])).own.diagonal();
    }
    double[] sums = new double[own.rows()];
    Parallel.forRows(
        own.rowStart(),
        (from, to) -> {
          for (int row = from; row < to; row++) {
            for (int k = own.rowStart()[row]; k < own.rowStart()[row + 1]; k++) {
              int middle = own.columnIndex()[k];
              sums[row] += own.values()[k] / divisors[middle] * right.own.get(middle, row);
            }
          }
        });
    return sums;
  }

  /** Returns P^T A P, given the transpose of P's own block. */
  public Slab galerkin(Csr restriction, Slab p) {
    Csr main = own.galerkin(restriction, p.own);
    if (isWhole()) {
      return whole(main);
    }
    Csr outward = p.border().transpose();
    var rest = new Entries().add(own.galerkin(outward, p.own), p::ghostColumn, p::ownColumn);
    for (Piece term : borderTerms(p)) {
      // A term has few rows, so only those of P are transposed and read.
      int[] rows = usedRows(term.matrix);
      rest.add(
          rowsOf(p.own, rows).transpose().times(rowsOf(term.matrix, rows)),
          p::ownColumn,
          term.columnOf);
      rest.add(outward.times(term.matrix), p::ghostColumn, term.columnOf);
    }
    return rest.toOwners(p.columns).addedTo(main, p.columns);
  }

  private static int[] usedRows(Csr a) {
    return IntStream.range(0, a.rows())
        .filter(row -> a.rowStart()[row] < a.rowStart()[row + 1])
        .toArray();
  }

  static Csr rowsOf(Csr a, int[] rows) {
    return a.submatrix(rows, IntStream.range(0, a.columns()).toArray());
  }

  /** Returns the same rows, for vectors that the first rank holds whole. */
  public Slab withColumnsOnFirst() {
    Ownership first = columns.onFirst();
    var all = new Entries();
    pieces(own, border()).forEach(piece -> all.add(piece.matrix, row -> row, piece.columnOf));
    return all.addedTo(Csr.builder(own.rows(), first.count()).build(), first);
  }

  /** Returns the whole matrix on the first rank, and one with no rows on the others. */
  public Csr gathered() {
    if (isWhole()) {
      return own;
    }
    Ownership rows = Ownership.of(ranks(), own.rows());
    return new Halo(rows, LongStream.range(0, rows.onFirst().count()).toArray())
        .rowsOf(this, columns.onFirst())
        .own;
  }

  /** Returns the rows that each rank names by their global numbers, in ascending order. */
  public Slab fetch(long[] rows, Ownership newColumns) {
    return new Halo(Ownership.of(ranks(), own.rows()), rows).rowsOf(this, newColumns);
  }
}
