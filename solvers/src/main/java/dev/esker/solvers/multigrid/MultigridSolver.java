package dev.esker.solvers.multigrid;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Backends;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.selection.internal.IndexMap;
import dev.esker.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A Galerkin hierarchy and its cycle. Each level lives in its smoother's numbering, which the
 * transfers absorb, so vectors are renumbered and rounded only on the way in and out.
 */
final class MultigridSolver extends AbstractSolver {
  /** The widest ratio of diagonal entries that leaves float room for the vectors' own range. */
  private static final double FLOAT_RANGE = 1e14;

  /** The first coarse level of classical AMG may have as many entries as the finest. */
  private static final long WORK_MARGIN = 2;

  /**
   * A level with no more rows than the larger of these goes to the first rank, as latency would
   * outweigh its work.
   */
  private static final long GATHERED_ROWS = 1000;

  private static final long GATHERED_ROWS_PER_RANK = 50;

  private final String name;
  private final Cycle cycle;
  private final Coarsening coarsening;
  private final List<Level> levels = new ArrayList<>();

  /** For each level, what visits it a second time; null where nothing does. */
  private final List<@Nullable KCycleStep> revisits = new ArrayList<>();

  private @Nullable IndexMap position;
  private @Nullable StructuredOperator coarseMatrix;
  private long coarseRows;
  private long coarseEntries;
  private @Nullable Solver coarseSolver;
  private @Nullable Vector coarseB;
  private @Nullable Vector coarseX;
  private @Nullable LocalVector roundedCoarse;
  private Precision precision = Precision.DOUBLE;

  /** The power of two by which the stored matrices are multiplied, to bring them into range. */
  private double scale = 1;

  MultigridSolver(String name, Cycle cycle, Coarsening coarsening) {
    this.name = name;
    this.cycle = cycle;
    this.coarsening = coarsening;
  }

  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.DISTRIBUTED;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    DistributedCsr a = distributedCsrOf(preconditionFrom, "multigrid");
    int blockSize = Structure.of(preconditionFrom).blockSize();
    double[] diagonal = Require.nonzeroDiagonal(a.diagonalBlock().diagonal(), "multigrid");
    choosePrecision(diagonal, a.ranks());
    for (int depth = 0; ; depth++) {
      Coarsening.Step step = coarsening.coarsen(depth, a, diagonal, blockSize);
      if (step == null) {
        break;
      }
      DistributedCsr p = step.prolongation();
      boolean gathers =
          !a.isSerial()
              && p.columns().total()
                  <= Math.max(GATHERED_ROWS, GATHERED_ROWS_PER_RANK * a.ranks().size());
      if (gathers) {
        coarsening.gather(depth + 1, p.columns());
        p = p.withColumnsOnFirst();
      }
      if (depth == levels.size()) {
        levels.add(new Level(cycle, resources));
      }
      Level level = levels.get(depth);
      level.setUp(
          a,
          diagonal,
          new MatrixLayout(a.diagonalBlock())
              .withBlockSize(blockSize)
              .withScale(scale)
              .withPrecision(precision),
          p);
      if (depth == revisits.size()) {
        revisits.add(isRevisited(depth) ? new KCycleStep(level, resources) : null);
      }
      Optional<Csr> offered =
          depth == 0 && a.isSerial()
              ? coarsening.firstCoarseMatrix(Structure.of(preconditionFrom))
              : Optional.empty();
      DistributedCsr product =
          offered.isPresent()
              ? DistributedCsr.serial(offered.get())
              : a.galerkin(level.restriction(), p);
      var coarse = new CoarseMatrix(product, diagonal, level.restriction(), p);
      // The other ranks are left with no rows, and their hierarchy ends here.
      a = gathers ? DistributedCsr.serial(coarse.matrix().diagonalBlock()) : coarse.matrix();
      diagonal = coarse.diagonal();
      blockSize = step.blockSize();
    }
    for (int depth = 0; depth < levels.size(); depth++) {
      levels.get(depth).connect(depth + 1 < levels.size() ? levels.get(depth + 1) : null);
    }
    setUpEnds(preconditionFrom.rows(), a, blockSize);
  }

  private boolean isRevisited(int depth) {
    long visits = 2L << revisits.stream().filter(Objects::nonNull).count();
    return cycle.type != CycleType.V
        && depth > 0
        && visits * levels.get(depth).entries() <= WORK_MARGIN * levels.getFirst().entries();
  }

  private void choosePrecision(double[] diagonal, Ranks ranks) {
    double least = Double.MAX_VALUE;
    double most = Double.MIN_NORMAL;
    for (double entry : diagonal) {
      least = Math.min(least, Math.abs(entry));
      most = Math.max(most, Math.abs(entry));
    }
    least = -ranks.max(-least);
    most = ranks.max(most);
    if (coarseSolver == null) {
      Precision suited = most / least <= FLOAT_RANGE ? Precision.FLOAT : Precision.DOUBLE;
      precision = cycle.precision != null ? cycle.precision : suited;
    }
    int exponent = (Math.getExponent(least) + Math.getExponent(most)) / 2;
    scale =
        precision == Precision.FLOAT && Math.abs(exponent) > 16 ? Math.scalb(1.0, -exponent) : 1;
  }

  private void setUpEnds(int rows, DistributedCsr coarsest, int blockSize) {
    coarseRows = coarsest.columns().total();
    coarseEntries = coarsest.globalEntries();
    coarseMatrix =
        resources.replaceOperator(
            coarseMatrix,
            DistributedOperator.of(coarsest, Structure.none().withBlockSize(blockSize)));
    if (coarseSolver == null) {
      coarseB = resources.add(coarseMatrix.newVector());
      coarseX = resources.add(coarseMatrix.newVector());
      roundedCoarse =
          resources.add(LocalVector.zeros(coarseMatrix.rows(), precision, Backends.host()));
      int[] renumbering = levels.isEmpty() ? null : levels.getFirst().position();
      position = renumbering == null ? null : resources.add(new IndexMap(renumbering, rows));
    }
    Method method = cycle.coarse != null ? cycle.coarse : coarsening.coarseSolver(coarseRows);
    coarseSolver = resources.renew(coarseSolver, method, coarseMatrix);
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    if (levels.isEmpty()) {
      solveCoarsest(b, 1, x);
      return;
    }
    Level finest = levels.getFirst();
    if (position == null) {
      finest.b().local().convertFrom(1, b);
    } else {
      position.scatter(1, b, finest.b());
    }
    runCycle(0, cycle.type);
    if (position == null) {
      x.local().convertFrom(scale, finest.x());
    } else {
      position.gather(scale, finest.x(), x);
    }
  }

  private void runCycle(int depth, CycleType type) {
    Level level = levels.get(depth);
    if (depth + 1 < levels.size()) {
      Level next = levels.get(depth + 1);
      level.descend(next.b());
      runCycle(depth + 1, type);
      KCycleStep revisit = revisits.get(depth + 1);
      if (revisit != null && type != CycleType.V) {
        revisit.between(type == CycleType.K);
        runCycle(depth + 1, type == CycleType.F ? CycleType.V : type);
        revisit.finish(type == CycleType.K);
      }
      level.ascend(next.x());
    } else {
      LocalVector coarse = requireNonNull(roundedCoarse);
      level.descend(coarse);
      solveCoarsest(coarse, 1 / scale, coarse);
      level.ascend(coarse);
    }
  }

  /** The coarsest solve is in double: an inverse has the whole range of the condition number. */
  private void solveCoarsest(Vector b, double factor, Vector x) {
    requireNonNull(coarseB).local().convertFrom(1, b);
    requireNonNull(coarseSolver).apply(coarseB, requireNonNull(coarseX));
    x.local().convertFrom(factor, coarseX);
  }

  @Override
  protected boolean isLinear() {
    return precision == Precision.DOUBLE && super.isLinear();
  }

  @Override
  protected boolean varies() {
    return (cycle.type == CycleType.K && levels.size() > 1) || super.varies();
  }

  @Override
  protected boolean isCostly() {
    return true;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String view() {

    var text = new StringBuilder();
    double entries = (double) coarseEntries;
    double rows = (double) coarseRows;
    for (int depth = 0; depth < levels.size(); depth++) {
      entries += (double) levels.get(depth).entries();
      rows += (double) levels.get(depth).rows();
      text.append("level ").append(depth).append(": ").append(levels.get(depth).view());
    }
    text.append(
        String.format(
            Locale.ROOT,
            "level %d: %d rows, %d entries\n",
            levels.size(),
            coarseRows,
            coarseEntries));
    text.append(requireNonNull(coarseSolver).view().indent(2));
    return String.format(
            Locale.ROOT,
            "%s: %s(%d, %d) cycle in %s, %d levels, grid complexity %.2f, operator complexity %.2f\n",
            name,
            cycle.type,
            cycle.before,
            cycle.after,
            precision.name().toLowerCase(Locale.ROOT),
            levels.size() + 1,
            levels.isEmpty() ? 1 : rows / (double) levels.getFirst().rows(),
            levels.isEmpty() ? 1 : entries / (double) levels.getFirst().entries())
        + text.toString().indent(2);
  }
}
