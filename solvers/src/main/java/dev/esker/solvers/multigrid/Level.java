package dev.esker.solvers.multigrid;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.OffDiagonalProduct;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.Colouring;
import dev.esker.solvers.internal.OwnedResources;
import dev.esker.solvers.relaxation.GaussSeidel;
import dev.esker.solvers.relaxation.internal.ColouredMatrix;
import dev.esker.sparse.Csr;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One level above the coarsest: its matrix, smoother, transfers and vectors. */
final class Level {
  private final Cycle cycle;
  private final OwnedResources resources;
  private @Nullable Colouring colouring;
  private @Nullable ColouredMatrix coloured;
  private @Nullable Solver smoother;
  private @Nullable StiffRegion stiff;
  private @Nullable LinearOperator smoothed;
  private @Nullable LocalMatrix matrix;
  private @Nullable DistributedCsr hostProlongation;
  private @Nullable Csr hostRestriction;
  private @Nullable LocalMatrix prolongation;
  private @Nullable LocalMatrix restriction;
  private OffDiagonalProduct border = OffDiagonalProduct.NONE;
  private OffDiagonalProduct prolongationBorder = OffDiagonalProduct.NONE;
  private OffDiagonalProduct restrictionBorder = OffDiagonalProduct.NONE;
  private @Nullable Vector b;
  private @Nullable Vector x;
  private @Nullable Vector r;
  private @Nullable Vector correction;
  private Ranks ranks = Ranks.serial();
  private long rows;
  private long entries;
  private int sweepsPerStep = 1;

  /** Takes the owner of everything that the level makes. */
  Level(Cycle cycle, OwnedResources resources) {
    this.cycle = cycle;
    this.resources = resources;
  }

  /** Takes the matrix, the way to store its own block, and the prolongation from the next level. */
  void setUp(DistributedCsr a, double[] diagonal, MatrixLayout layout, DistributedCsr toThisLevel) {
    ranks = a.ranks();
    rows = a.columns().total();
    entries = a.globalEntries();
    hostProlongation = toThisLevel;
    hostRestriction = toThisLevel.diagonalBlock().transpose();
    if (cycle.smoother instanceof GaussSeidel method) {
      if (colouring == null) {
        colouring = new Colouring(layout.source(), layout.blockSize());
      }
      coloured =
          resources.replace(
              coloured,
              new ColouredMatrix(
                  layout,
                  a.offDiagonalWeights(diagonal),
                  colouring,
                  method.relaxation(),
                  method.isSymmetric()));
      matrix = coloured.matrix();
      sweepsPerStep = method.sweeps();
    } else {
      setUpSmoother(a, layout);
    }
    MatrixLayout numbered = inNumbering(layout, colouring, colouring);
    border = resources.replace(border, OffDiagonalProduct.of(a, numbered));
    if (cycle.stiffSolver != null) {
      stiff = b == null ? StiffRegion.find(resources, ranks, numbered, cycle.stiffRatio) : stiff;
      if (stiff != null) {
        stiff.setUp(a, numbered, cycle.stiffSolver);
      }
    }
    b = resources.replace(b, newVector());
    x = resources.replace(x, newVector());
    r = resources.replace(r, newVector());
  }

  private void setUpSmoother(DistributedCsr a, MatrixLayout layout) {
    if (a.isSerial()) {
      matrix = LocalMatrix.of(layout);
      smoothed = resources.replace(smoothed, matrix);
    } else {
      var split =
          new DistributedOperator(
              a.rowsScaled(_ -> layout.scale()),
              Structure.none().withBlockSize(layout.blockSize()),
              layout.precision());
      matrix = split.local();
      smoothed = resources.replace(smoothed, split);
    }
    smoother = resources.renew(smoother, cycle.smoother, smoothed);
    correction = resources.replace(correction, newVector());
  }

  /**
   * Makes the transfers, once the next level's numbering is known; null stands for the coarsest.
   */
  void connect(@Nullable Level next) {
    Colouring coarse = next == null ? null : next.colouring;
    DistributedCsr p = requireNonNull(hostProlongation);
    Precision precision = matrix().precision();
    MatrixLayout up =
        inNumbering(
            new MatrixLayout(p.diagonalBlock()).withPrecision(precision), colouring, coarse);
    MatrixLayout down =
        inNumbering(new MatrixLayout(restriction()).withPrecision(precision), coarse, colouring);
    prolongation = resources.replace(prolongation, LocalMatrix.of(up));
    restriction = resources.replace(restriction, LocalMatrix.of(down));
    prolongationBorder = resources.replace(prolongationBorder, OffDiagonalProduct.of(p, up));
    restrictionBorder =
        resources.replace(restrictionBorder, OffDiagonalProduct.ofTranspose(p, down));
  }

  private static MatrixLayout inNumbering(
      MatrixLayout layout, @Nullable Colouring rows, @Nullable Colouring columns) {
    return layout.renumbered(
        rows == null ? null : rows.order(), columns == null ? null : columns.position());
  }

  /** Smooths from zero, and restricts the residual. */
  void descend(Vector coarseB) {
    if (cycle.before == 0) {
      x().fill(0);
    } else if (coloured != null) {
      coloured.relax(b(), x(), true);
      sweep(cycle.before * sweepsPerStep - 1, false);
    } else {
      requireNonNull(smoother).apply(b(), x());
      improve(cycle.before - 1);
    }
    if (stiff != null && cycle.before > 0) {
      stiff.improve(b(), x());
    }
    restrictionBorder.multiply(
        requireNonNull(restriction), 1, cycle.before == 0 ? b() : residual(), 0, coarseB, coarseB);
  }

  /** Adds the coarse correction, and smooths. */
  void ascend(Vector coarseX) {
    prolongationBorder.multiply(requireNonNull(prolongation), 1, coarseX, 1, x(), x());
    if (stiff != null && cycle.after > 0) {
      stiff.improve(b(), x());
    }
    if (coloured != null) {
      sweep(cycle.after * sweepsPerStep, true);
    } else {
      improve(cycle.after);
    }
  }

  /** For the length of a sweep, the other ranks' terms are moved to the right-hand side. */
  private void sweep(int times, boolean back) {
    for (int i = 0; i < times; i++) {
      border.send(x());
      border.addTo(-1, b());
      if (back) {
        requireNonNull(coloured).relaxBack(b(), x());
      } else {
        requireNonNull(coloured).relax(b(), x(), false);
      }
      border.restore(b());
    }
  }

  private void improve(int times) {
    for (int i = 0; i < times; i++) {
      requireNonNull(smoother).apply(residual(), requireNonNull(correction));
      x().axpy(1, correction);
    }
  }

  private Vector residual() {
    border.multiply(matrix(), -1, x(), 1, b(), requireNonNull(r));
    return r;
  }

  void apply(Vector input, Vector output) {
    border.multiply(matrix(), 1, input, 0, output, output);
  }

  Vector newVector() {
    return ranks.vector(matrix().newVector());
  }

  /** Returns where each row is in this level's vectors, or null if rows keep their numbers. */
  int @Nullable [] position() {
    return colouring == null ? null : colouring.position();
  }

  /** Returns the restriction to the next level, in the old numbering of both. */
  Csr restriction() {
    return requireNonNull(hostRestriction);
  }

  Vector b() {
    return requireNonNull(b);
  }

  Vector x() {
    return requireNonNull(x);
  }

  long rows() {
    return rows;
  }

  long entries() {
    return entries;
  }

  private LocalMatrix matrix() {
    return requireNonNull(matrix);
  }

  String view() {
    String smoothing = coloured != null ? coloured.view() : requireNonNull(smoother).view();
    return String.format(
            Locale.ROOT,
            "%d rows, %d entries, block size %d, %s%s\n",
            rows,
            entries,
            matrix().blockSize(),
            matrix().format().name().toLowerCase(Locale.ROOT),
            ranks.size() == 1 ? "" : ", on " + ranks.size() + " ranks")
        + smoothing.indent(2)
        + (stiff == null ? "" : stiff.view().indent(2));
  }
}
