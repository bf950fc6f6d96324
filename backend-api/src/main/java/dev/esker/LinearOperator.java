package dev.esker;

import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.backend.Precision;
import dev.esker.error.PlacementException;
import java.util.function.BiConsumer;

/** A linear map, assembled or matrix-free. Unless it says otherwise, it lives on the host. */
public interface LinearOperator extends Placeable {
  /** Returns the number of rows that this process holds. */
  int rows();

  /** Returns the number of entries of an input vector that this process holds. */
  int columns();

  /** y = A x, for two different vectors. */
  void apply(Vector x, Vector y);

  /** r = b - A x, where r is neither b nor x. */
  default void residual(Vector b, Vector x, Vector r) {
    apply(x, r);
    r.axpby(1, b, -1);
  }

  /**
   * Takes notice of values that the caller has changed in the arrays of this operator's matrices.
   * Building or updating a solver calls it. An operator that wraps matrices should pass it on.
   */
  default void rereadValues() {}

  /** Hears that its products will take too small a share of the time to repay a packed copy. */
  default void expectFewProducts() {}

  /** Returns a vector of zeros that can hold A x, where this operator lives. */
  default Vector newVector() {
    return LocalVector.zeros(rows(), Precision.DOUBLE, backend());
  }

  @Override
  default Backend backend() {
    return Backends.host();
  }

  @Override
  default void moveTo(Backend target) {
    if (!target.equals(backend())) {
      throw new PlacementException(
          "this operator runs only on "
              + backend().name()
              + ", so it cannot move to "
              + target.name());
    }
  }

  /** Returns a square host operator, whose action reads the first array and fills the second. */
  static LinearOperator of(int size, BiConsumer<double[], double[]> action) {
    return new LinearOperator() {
      @Override
      public int rows() {
        return size;
      }

      @Override
      public int columns() {
        return size;
      }

      @Override
      public void apply(Vector x, Vector y) {
        LocalVector.requireDistinct(x, y);
        action.accept(array(x), array(y));
      }

      private double[] array(Vector vector) {
        LocalVector.bufferOf(vector, "operator", backend(), size, Precision.DOUBLE);
        return vector.local().hostArray();
      }
    };
  }
}
