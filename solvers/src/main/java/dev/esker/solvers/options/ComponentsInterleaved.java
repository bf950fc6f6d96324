package dev.esker.solvers.options;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.MatrixLayout;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Wrapper;
import dev.esker.solvers.vectors.internal.IndexMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a method on a matrix that is numbered component by component (all x, then all y), after
 * renumbering it node by node, as block smoothers and aggregation need.
 */
final class ComponentsInterleaved extends Wrapper {
  private final int blockSize;
  private @Nullable LocalMatrix interleaved;
  private @Nullable IndexMap order;
  private @Nullable Vector innerB;
  private @Nullable Vector innerX;

  ComponentsInterleaved(Method method, int blockSize) {
    super("nodes of " + blockSize + ", interleaved", method);
    this.blockSize = blockSize;
  }

  @Override
  protected LinearOperator innerOperator(LinearOperator preconditionFrom) {
    if (Ranks.of(preconditionFrom).size() > 1) {
      throw DistributedOperator.notWhole("-mat_block_by_component");
    }
    LocalMatrix given = matrixOf(preconditionFrom, "-mat_block_by_component");
    int rows = given.rows();
    if (rows % blockSize != 0) {
      throw new InvalidInputException(
          "block size " + blockSize + " does not divide " + rows + " rows");
    }
    int[] oldRow =
        IntStream.range(0, rows)
            .map(row -> row % blockSize * (rows / blockSize) + row / blockSize)
            .toArray();
    interleaved =
        resources.replaceOperator(
            interleaved,
            LocalMatrix.of(
                new MatrixLayout(given.csr().permute(oldRow))
                    .withBlockSize(blockSize)
                    .withPrecision(given.precision())));
    if (order == null) {
      order = resources.add(new IndexMap(oldRow, rows));
      innerB = resources.add(interleaved.newVector());
      innerX = resources.add(interleaved.newVector());
    }
    return interleaved;
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    requireNonNull(order).gather(1, b, requireNonNull(innerB));
    inner().apply(innerB, requireNonNull(innerX));
    order.scatter(1, innerX, x);
  }

  @Override
  public String name() {
    return inner().name();
  }
}
