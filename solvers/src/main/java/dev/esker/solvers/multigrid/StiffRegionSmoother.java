package dev.esker.solvers.multigrid;

import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.vectors.internal.IndexMap;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Adds a step to a smoother, which solves for the unknowns with very large diagonals together.
 * Where a stiff inclusion cuts through cells, some rough motions do not strain it: no point
 * smoother damps those, and no coarse mesh holds them.
 */
final class StiffRegionSmoother implements Smoother {
  private final Smoother pointSmoother;
  private final IndexMap inLevel;

  /** The region's rows of the level's matrix, and the solver of its diagonal block. */
  private final LevelOperator rows;

  private final Solver solver;
  private final double scale;

  /** The region's residual in the level's precision; and its system, in double. */
  private final Vector residual;

  private final Vector b;
  private final Vector x;

  StiffRegionSmoother(
      Smoother pointSmoother,
      int[] unknowns,
      Method method,
      LevelMatrix a,
      MatrixLayout layout,
      LevelResources resources) {
    this.pointSmoother = pointSmoother;
    scale = layout.scale();
    MatrixLayout level = pointSmoother.numbering().applyTo(layout);
    int[] all = IntStream.range(0, a.local().rows()).toArray();
    inLevel =
        resources.add(
            new IndexMap(IntStream.of(unknowns).map(level::storedColumn).toArray(), all.length));
    DistributedCsr stiffRows = a.distributed().submatrix(unknowns, all);
    MatrixLayout stored =
        new MatrixLayout(stiffRows.diagonalBlock())
            .renumbered(null, pointSmoother.numbering().position())
            .withBlockSize(a.blockSize())
            .withScale(scale)
            .withPrecision(layout.precision());
    rows = resources.add(LevelOperator.of(LocalMatrix.of(stored), stiffRows, stored));
    StructuredOperator block =
        DistributedOperator.of(
            a.distributed().submatrix(unknowns, unknowns),
            Structure.none().withBlockSize(a.blockSize()));
    residual = resources.add(rows.local().newVector());
    b = resources.add(block.newVector());
    x = resources.add(block.newVector());
    solver = resources.solverOwning("stiff region", method, block);
  }

  /** Returns the unknowns of the nodes whose diagonal is above {@code ratio} times the median. */
  static int[] find(LevelMatrix a, double ratio) {
    double[] size = Arrays.stream(a.local().diagonal()).map(Math::abs).toArray();
    double[] mediansOfRanks =
        LongStream.of(a.distributed().ranks().share(Double.doubleToLongBits(median(size))))
            .mapToDouble(Double::longBitsToDouble)
            .filter(value -> value > 0)
            .toArray();
    double limit = ratio * median(mediansOfRanks);
    int[] nodes =
        IntStream.range(0, size.length)
            .filter(row -> size[row] > limit)
            .map(row -> row / a.blockSize())
            .distinct()
            .toArray();
    return Groups.runs(size.length, a.blockSize()).expand(nodes);
  }

  private static double median(double[] values) {
    return values.length == 0 ? 0 : Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  @Override
  public LevelOperator matrix() {
    return pointSmoother.matrix();
  }

  @Override
  public Numbering numbering() {
    return pointSmoother.numbering();
  }

  @Override
  public void presmooth(Vector levelB, Vector levelX, int steps) {
    pointSmoother.presmooth(levelB, levelX, steps);
    solveRegion(levelB, levelX);
  }

  @Override
  public void postsmooth(Vector levelB, Vector levelX, int steps) {
    solveRegion(levelB, levelX);
    pointSmoother.postsmooth(levelB, levelX, steps);
  }

  private void solveRegion(Vector levelB, Vector levelX) {
    inLevel.gather(1, levelB, residual);
    rows.residual(residual, levelX, residual);
    b.local().convertFrom(1 / scale, residual);
    solver.apply(b, x);
    inLevel.gather(1, levelX, b);
    x.axpy(1, b);
    inLevel.scatter(1, x, levelX);
  }

  @Override
  public String view() {
    return pointSmoother.view() + "stiff region of " + x.size() + " unknowns: " + solver.view();
  }
}
