package dev.esker.solvers.compose;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.internal.Wrapper;
import dev.esker.solvers.iteration.internal.Iteration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Runs a method in float, on a float copy of the matrix, which moves half of the bytes. On its own,
 * or under Richardson's iteration, it is defect correction (Moler, 1967): residuals and x stay in
 * double. It needs a condition number well below 1e7, and an inner tolerance of about 1e-4 or more.
 */
public final class MixedPrecision implements Method {
  private final Method method;

  private MixedPrecision(Method method) {
    this.method = method;
  }

  public static MixedPrecision with(Method inner) {
    return new MixedPrecision(inner);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Rounding().start(operator);
  }

  private final class Rounding extends Wrapper {
    private @Nullable LinearOperator matrix;
    private @Nullable Vector narrowB;
    private @Nullable Vector narrowX;

    /** The power of two that brings the largest entry near 1. */
    private double scale = 1;

    Rounding() {
      super("mixed", method);
    }

    @Override
    protected LinearOperator innerOperator(LinearOperator preconditionFrom) {
      DistributedCsr wide = distributedCsrOf(preconditionFrom, "mixed precision");

      double largest =
          wide.ranks()
              .max(Arrays.stream(wide.diagonalBlock().values()).map(Math::abs).max().orElse(0));
      scale =
          largest == 0 || Math.abs(Math.getExponent(largest)) <= 16
              ? 1
              : Math.scalb(1.0, -Math.getExponent(largest));
      Structure structure = scaled(Structure.of(preconditionFrom));
      matrix =
          resources.replaceOperator(
              matrix,
              !wide.isSerial()
                  ? new DistributedOperator(wide.rowsScaled(_ -> scale), structure, Precision.FLOAT)
                  : LocalMatrix.of(
                      new MatrixLayout(wide.diagonalBlock())
                          .withBlockSize(structure.blockSize())
                          .withScale(scale)
                          .withPrecision(Precision.FLOAT)));
      narrowB = resources.replace(narrowB, matrix.newVector());
      narrowX = resources.replace(narrowX, matrix.newVector());
      return matrix instanceof LocalMatrix whole ? AssembledOperator.of(whole, structure) : matrix;
    }

    /** An offered coarse matrix must be that of the scaled operator. */
    private Structure scaled(Structure given) {
      return given
          .auxiliary(Auxiliary.COARSE)
          .map(coarse -> given.withAuxiliary(Auxiliary.COARSE, () -> coarse.get().scaled(scale)))
          .orElse(given);
    }

    @Override
    protected void approximate(Vector b, Vector x) {
      requireNonNull(narrowB).local().convertFrom(1, b);
      inner().apply(narrowB, requireNonNull(narrowX));
      x.local().convertFrom(scale, narrowX);
    }

    @Override
    protected void iterate(Iteration run, Vector r, Vector x) {
      minimisingStep(run, r, x);
    }

    @Override
    protected boolean isLinear() {
      return false;
    }

    @Override
    public String name() {
      return "mixed(" + inner().name() + ")";
    }
  }
}
