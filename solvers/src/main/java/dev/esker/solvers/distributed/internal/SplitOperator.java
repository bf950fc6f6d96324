package dev.esker.solvers.distributed.internal;

import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.error.EskerException;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.sparse.Csr;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A slab as an operator. Its structure describes this rank's rows. */
public class SplitOperator implements StructuredOperator, Ranks.Holder {
  private final Slab slab;
  private final Structure structure;
  private final MatrixLayout layout;
  private final LocalMatrix own;
  private final Border border;
  private @Nullable LocalMatrix ownTranspose;
  private Border borderTranspose = Border.NONE;

  public SplitOperator(Slab slab, Structure structure) {
    this(slab, structure, Precision.DOUBLE);
  }

  public SplitOperator(Slab slab, Structure structure, Precision precision) {
    structure.requireFields(slab.own().rows());
    this.slab = slab;
    this.structure = structure;
    layout =
        new MatrixLayout(slab.own()).withBlockSize(structure.blockSize()).withPrecision(precision);
    own = LocalMatrix.of(layout);
    border = Border.of(slab, layout);
  }

  /** Returns a slab's operator: an ordinary one, if the slab is whole. */
  public static StructuredOperator of(Slab slab, Structure structure) {
    return slab.isWhole()
        ? AssembledOperator.of(slab.own(), structure)
        : new SplitOperator(slab, structure);
  }

  public final Slab slab() {
    return slab;
  }

  /** Returns the block of this rank's rows on its own columns. */
  public final LocalMatrix local() {
    return own;
  }

  @Override
  public final Ranks ranks() {
    return slab.ranks();
  }

  @Override
  public final Structure structure() {
    return structure;
  }

  @Override
  public final int rows() {
    return own.rows();
  }

  @Override
  public final int columns() {
    return own.columns();
  }

  @Override
  public final void apply(Vector x, Vector y) {
    border.multiply(own, 1, x, 0, y, y);
  }

  @Override
  public final void residual(Vector b, Vector x, Vector r) {
    border.multiply(own, -1, x, 1, b, r);
  }

  @Override
  public final void applyTranspose(Vector x, Vector y) {
    if (ownTranspose == null) {
      MatrixLayout transposed =
          new MatrixLayout(slab.own().transpose()).withPrecision(layout.precision());
      ownTranspose = LocalMatrix.of(transposed);
      borderTranspose = Border.ofTranspose(slab, transposed);
    }
    if (!ownTranspose.backend().equals(backend())) {
      ownTranspose.moveTo(backend());
      borderTranspose.moveTo(backend());
    }
    borderTranspose.multiply(ownTranspose, 1, x, 0, y, y);
  }

  @Override
  public final double[] diagonal() {
    return slab.own().diagonal();
  }

  @Override
  public final StructuredOperator block(int[] rowFields, int[] columnFields) {
    return of(
        slab.submatrix(structure.unknowns(rowFields), structure.unknowns(columnFields)),
        Arrays.equals(rowFields, columnFields) ? structure.select(rowFields) : Structure.none());
  }

  /** Returns the entries if there is one rank; with more, no rank has them. */
  @Override
  public final Csr assemble() {
    if (!slab.isWhole()) {
      throw notWhole("this method");
    }
    return slab.own();
  }

  public static InvalidInputException notWhole(String method) {
    return new InvalidInputException(
        method
            + " needs the whole matrix in one process, so it does not run across ranks; see docs/distributed.md");
  }

  @Override
  public Vector newVector() {
    return ranks().vector(own.newVector());
  }

  @Override
  public final Backend backend() {
    return own.backend();
  }

  @Override
  public final long bytesToMove(Backend target) {
    return own.bytesToMove(target) + border.bytesToMove(target);
  }

  @Override
  public final void moveTo(Backend target) {
    Backend origin = backend();
    try {
      own.moveTo(target);
      border.moveTo(target);
    } catch (EskerException e) {
      own.moveTo(origin);
      border.moveTo(origin);
      throw e;
    }
  }

  @Override
  public final void close() {
    own.close();
    border.close();
    borderTranspose.close();
    if (ownTranspose != null) {
      ownTranspose.close();
    }
  }
}
