package dev.esker.solvers.multigrid;

import dev.esker.solvers.NullSpace;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.RowSum;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds each level's prolongation as (I - omega D^-1 A) T, where T is the tentative one and omega
 * is 4 / (3 rho). T and the strong couplings are kept for new values.
 */
final class SmoothedAggregation extends AlgebraicCoarsening {
  private static final long SHORT_ROW = 8;

  private final Amg method;
  private double[][] modes = new double[0][];

  SmoothedAggregation(Amg method) {
    super(method.cycle);
    this.method = method;
  }

  @Override
  @Nullable Plan plan(int level, DistributedCsr slab, double[] diagonal, int blockSize) {
    Csr a = slab.diagonalBlock();
    if (level == 0) {
      modes = finestModes(a, blockSize);
    }
    int count = modes.length;
    var strength = new Strength(a, diagonal, blockSize, method.threshold);
    Groups aggregates = Aggregates.find(strength, isAggressive(level, slab, blockSize));
    if (!shrinks((long) aggregates.count() * count, slab)) {
      return null;
    }
    var tentative = new Tentative(aggregates, blockSize, modes);
    DistributedCsr t = DistributedCsr.blockDiagonal(slab.ranks(), tentative.prolongation());
    modes = tentative.coarseModes();
    // Only scalar problems drop weak couplings.
    boolean[] strong = blockSize == 1 && count == 1 ? strength.mask() : null;
    return (values, entries) ->
        new Step(method.smoothed ? smooth(values, entries, t, strong) : t, count);
  }

  @Override
  void finished() {
    modes = new double[0][];
  }

  @Override
  public void gather(int level, Ownership rows) {
    modes = Stream.of(modes).map(rows::collect).toArray(double[][]::new);
  }

  /**
   * Short rows give small aggregates, whose coarse matrix would be nearly as costly as the fine
   * one.
   */
  private boolean isAggressive(int level, DistributedCsr a, int blockSize) {
    if (method.aggressiveLevels >= 0) {
      return level < method.aggressiveLevels;
    }
    return method.smoothed
        && level == 0
        && blockSize == 1
        && a.globalEntries() <= SHORT_ROW * a.columns().total();
  }

  private double[][] finestModes(Csr a, int blockSize) {
    NullSpace space =
        method.nearNullSpace != null ? method.nearNullSpace : NullSpace.translations(blockSize);
    double[][] vectors = new double[space.dimension()][];
    Arrays.setAll(vectors, mode -> space.vector(mode, a.rows()));
    // A fixed unknown shares its node, and so an aggregate, with free ones, but must not be
    // corrected.
    for (int row = 0; blockSize > 1 && row < a.rows(); row++) {
      if (isDecoupled(a, row)) {
        for (double[] vector : vectors) {
          vector[row] = 0;
        }
      }
    }
    return vectors;
  }

  private static boolean isDecoupled(Csr a, int row) {
    for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
      if (a.columnIndex()[k] != row && a.values()[k] != 0) {
        return false;
      }
    }
    return true;
  }

  private static DistributedCsr smooth(
      DistributedCsr slab,
      double[] diagonal,
      DistributedCsr tentative,
      boolean @Nullable [] strong) {
    Csr a = slab.diagonalBlock();
    Csr t = tentative.diagonalBlock();
    double omega = 4.0 / 3 / slab.ranks().max(JacobiRadius.estimate(a, diagonal));
    IntToDoubleFunction factorOf =
        row -> -omega / (strong == null ? diagonal[row] : lumped(a, row, diagonal[row], strong));
    Csr own =
        Operators.byRows(
            a.rowStart(),
            t.columns(),
            () ->
                (row, sum) -> {
                  addRow(1 - omega, t, row, sum);
                  double factor = factorOf.applyAsDouble(row);
                  for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
                    int column = a.columnIndex()[k];
                    if (strong == null ? column != row : strong[k]) {
                      addRow(factor * a.values()[k], t, column, sum);
                    }
                  }
                });
    // Aggregates stay within a rank, but smoothing crosses to the neighbours', through every
    // coupling.
    return slab.offDiagonalScaled(factorOf).withOffDiagonalTerms(own, tentative);
  }

  private static void addRow(double factor, Csr tentative, int row, RowSum sum) {
    int from = tentative.rowStart()[row];
    int to = tentative.rowStart()[row + 1];
    if (to == from + 1) {
      sum.add(tentative.columnIndex()[from], factor * tentative.values()[from]);
    } else {
      sum.add(factor, tentative.columnIndex(), tentative.values(), from, to);
    }
  }

  /**
   * Moves weak couplings to the diagonal, which keeps row sums, unless little of it would be left.
   */
  private static double lumped(Csr a, int row, double diagonal, boolean[] strong) {
    double sum = 0;
    for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
      sum += strong[k] ? 0 : a.values()[k];
    }
    return sum / diagonal > 0.1 ? sum : diagonal;
  }
}
