package dev.esker.solvers.multigrid;

import static java.util.Objects.requireNonNull;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Backends;
import dev.esker.backend.MatrixLayout;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.OffDiagonalProduct;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.OwnedResources;
import dev.esker.solvers.selection.internal.IndexMap;
import dev.esker.sparse.internal.Groups;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * A smoothing step that solves for the unknowns with very large diagonals together. Where a stiff
 * inclusion cuts through cells, some rough motions do not strain it: no point smoother damps those,
 * and no coarse mesh holds them.
 */
final class StiffRegion {
  private final OwnedResources resources;
  private final int[] unknowns;
  private final IndexMap inLevel;
  private final LocalVector narrow;
  private final Vector b;
  private final Vector x;
  private OffDiagonalProduct border = OffDiagonalProduct.NONE;
  private @Nullable LocalMatrix rows;
  private @Nullable StructuredOperator block;
  private @Nullable Solver solver;
  private double scale = 1;

  private StiffRegion(OwnedResources resources, Ranks ranks, int[] unknowns, MatrixLayout level) {
    this.resources = resources;
    this.unknowns = unknowns;
    inLevel =
        resources.add(
            new IndexMap(
                Arrays.stream(unknowns).map(level::storedColumn).toArray(), level.source().rows()));
    narrow = resources.add(LocalVector.zeros(unknowns.length, level.precision(), Backends.host()));
    b = resources.add(ranks.vector(LocalVector.zeros(unknowns.length)));
    x = resources.add(ranks.vector(LocalVector.zeros(unknowns.length)));
  }

  /**
   * Finds the nodes with a diagonal above {@code ratio} times the median; null if there are none.
   */
  static @Nullable StiffRegion find(
      OwnedResources resources, Ranks ranks, MatrixLayout level, double ratio) {
    double[] size = Arrays.stream(level.source().diagonal()).map(Math::abs).toArray();
    long[] medians = ranks.share(Double.doubleToLongBits(median(size)));
    double limit =
        ratio
            * median(
                LongStream.of(medians)
                    .mapToDouble(Double::longBitsToDouble)
                    .filter(value -> value > 0)
                    .toArray());
    int side = level.blockSize();
    int[] nodes =
        IntStream.range(0, size.length)
            .filter(row -> size[row] > limit)
            .map(row -> row / side)
            .distinct()
            .toArray();
    return ranks.any(nodes.length > 0)
        ? new StiffRegion(resources, ranks, Groups.runs(size.length, side).expand(nodes), level)
        : null;
  }

  private static double median(double[] values) {
    return values.length == 0 ? 0 : Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  /** Takes the level's matrix, with its columns in the level's numbering. */
  void setUp(DistributedCsr a, MatrixLayout level, Method method) {
    int[] all = IntStream.range(0, a.diagonalBlock().rows()).toArray();
    DistributedCsr stiffRows = a.submatrix(unknowns, all);
    scale = level.scale();
    var layout =
        new MatrixLayout(stiffRows.diagonalBlock())
            .renumbered(null, Arrays.stream(all).map(level::storedColumn).toArray())
            .withBlockSize(level.blockSize())
            .withScale(scale)
            .withPrecision(level.precision());
    rows = resources.replace(rows, LocalMatrix.of(layout));
    block =
        resources.replaceOperator(
            block,
            DistributedOperator.of(
                a.submatrix(unknowns, unknowns),
                Structure.none().withBlockSize(level.blockSize())));
    border = resources.replace(border, OffDiagonalProduct.of(stiffRows, layout));
    solver = resources.renew(solver, method, block);
  }

  void improve(Vector levelB, Vector levelX) {
    inLevel.gather(1, levelB, narrow);
    border.multiply(requireNonNull(rows), -1, levelX, 1, narrow, narrow);
    b.local().convertFrom(1 / scale, narrow);
    requireNonNull(solver).apply(b, x);
    inLevel.gather(1, levelX, b);
    x.axpy(1, b);
    inLevel.scatter(1, x, levelX);
  }

  String view() {
    return "stiff region of " + unknowns.length + " unknowns: " + requireNonNull(solver).view();
  }
}
