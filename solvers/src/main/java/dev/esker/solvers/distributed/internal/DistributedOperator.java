package dev.esker.solvers.distributed.internal;

import dev.esker.LinearOperator;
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

/** A {@link DistributedCsr} as an operator. Its structure describes this rank's rows. */
public class DistributedOperator implements StructuredOperator, Ranks.Holder {
  private final DistributedCsr matrix;
  private final Structure structure;
  private final MatrixLayout layout;
  private final LocalMatrix own;
  private final OffDiagonalProduct offDiagonal;
  private @Nullable LocalMatrix ownTranspose;
  private OffDiagonalProduct offDiagonalTranspose = OffDiagonalProduct.NONE;

  public DistributedOperator(DistributedCsr matrix, Structure structure) {
    this(matrix, structure, Precision.DOUBLE);
  }

  public DistributedOperator(DistributedCsr matrix, Structure structure, Precision precision) {
    structure.requireFields(matrix.diagonalBlock().rows());
    this.matrix = matrix;
    this.structure = structure;
    layout =
        new MatrixLayout(matrix.diagonalBlock())
            .withBlockSize(structure.blockSize())
            .withPrecision(precision);
    own = LocalMatrix.of(layout);
    offDiagonal = OffDiagonalProduct.of(matrix, layout);
  }

  /** Returns the matrix's operator, which in one process is an ordinary one. */
  public static StructuredOperator of(DistributedCsr matrix, Structure structure) {
    return matrix.isSerial()
        ? AssembledOperator.of(matrix.diagonalBlock(), structure)
        : new DistributedOperator(matrix, structure);
  }

  /** Returns an operator's entries if it stores them as one matrix, and else null. */
  public static @Nullable DistributedCsr storedEntries(LinearOperator operator) {
    return switch (operator) {
      case LocalMatrix local -> DistributedCsr.serial(local.csr());
      case AssembledOperator assembled -> DistributedCsr.serial(assembled.assemble());
      case DistributedOperator distributed -> distributed.matrix;
      default -> null;
    };
  }

  /** On one rank the diagonal block may be the caller's own matrix. On more, all is a copy. */
  @Override
  public final void expectFewProducts() {
    own.expectFewProducts();
  }

  @Override
  public final void rereadValues() {
    own.rereadValues();
  }

  public final DistributedCsr distributedCsr() {
    return matrix;
  }

  /** Returns the rest of a product, after that with {@link #local}. */
  public final OffDiagonalProduct offDiagonal() {
    return offDiagonal;
  }

  /** Returns the block of this rank's rows on its own columns. */
  public final LocalMatrix local() {
    return own;
  }

  @Override
  public final Ranks ranks() {
    return matrix.ranks();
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
    offDiagonal.multiply(own, 1, x, 0, y, y);
  }

  @Override
  public final void residual(Vector b, Vector x, Vector r) {
    offDiagonal.multiply(own, -1, x, 1, b, r);
  }

  @Override
  public final void applyTranspose(Vector x, Vector y) {
    if (ownTranspose == null) {
      MatrixLayout transposed =
          new MatrixLayout(matrix.diagonalBlock().transpose()).withPrecision(layout.precision());
      ownTranspose = LocalMatrix.of(transposed);
      offDiagonalTranspose = OffDiagonalProduct.ofTranspose(matrix, transposed);
    }
    if (!ownTranspose.backend().equals(backend())) {
      ownTranspose.moveTo(backend());
      offDiagonalTranspose.moveTo(backend());
    }
    offDiagonalTranspose.multiply(ownTranspose, 1, x, 0, y, y);
  }

  @Override
  public final double[] diagonal() {
    return matrix.diagonalBlock().diagonal();
  }

  @Override
  public final StructuredOperator block(int[] rowFields, int[] columnFields) {
    return of(
        matrix.submatrix(structure.unknowns(rowFields), structure.unknowns(columnFields)),
        Arrays.equals(rowFields, columnFields) ? structure.select(rowFields) : Structure.none());
  }

  /** Returns the entries if there is one rank; with more, no rank has them. */
  @Override
  public final Csr assemble() {
    if (!matrix.isSerial()) {
      throw notWhole("this method");
    }
    return matrix.diagonalBlock();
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
    return own.bytesToMove(target) + offDiagonal.bytesToMove(target);
  }

  @Override
  public final void moveTo(Backend target) {
    Backend origin = backend();
    try {
      own.moveTo(target);
      offDiagonal.moveTo(target);
    } catch (EskerException e) {
      own.moveTo(origin);
      offDiagonal.moveTo(origin);
      throw e;
    }
  }

  @Override
  public final void close() {
    own.close();
    offDiagonal.close();
    offDiagonalTranspose.close();
    if (ownTranspose != null) {
      ownTranspose.close();
    }
  }
}
