package dev.esker.backend;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Noise;
import java.util.Arrays;

/**
 * A place where vectors and matrices live, and the operations of which every solve is made.
 *
 * <p>Callers check sizes, precisions and ownership first. Operands have one precision unless an
 * operation says otherwise. A coefficient {@code beta} of 0 means that its operand is not read, so
 * an old NaN does not spread. Operations take effect in the order of their calls, but may return
 * before they end unless they return data. Equal input gives equal bits. Several threads may call
 * at once, provided that none writes to a buffer that another uses.
 */
public interface Backend {
  /** Returns the short name, such as {@code cpu}. */
  String name();

  /** Returns one line about the hardware. */
  String description();

  /** Starts to compile the kernels in the background, because a large solve is on its way. */
  default void warmUp() {}

  /** Waits until all operations have ended. */
  default void finish() {}

  /** Returns the counts of transfers and launches since the process began. The CPU has none. */
  default Traffic traffic() {
    return Traffic.NONE;
  }

  /**
   * Checks, before a move, that about this many more bytes would fit.
   *
   * @throws dev.esker.error.InsufficientMemoryException with both sizes, if they would not
   */
  default void requireRoom(long bytes) {}

  /**
   * Returns a buffer of zeros.
   *
   * @throws dev.esker.error.InsufficientMemoryException if it does not fit
   */
  Buffer allocate(int size, Precision precision);

  /** Copies from the host, rounding to the buffer's precision. */
  void write(double[] values, Buffer target);

  /** Copies to the host. */
  void read(Buffer source, double[] values);

  /** Stores distinct positions. The array does not change afterwards. */
  Indices store(int[] positions);

  StoredMatrix store(MatrixLayout layout);

  /** Stores a batch of dense blocks, for {@link #multiply}. */
  StoredMatrix store(DenseBlocks blocks, Precision precision);

  /**
   * Stores a matrix for {@link #solveTriangular}.
   *
   * @param triangle a lower or an upper triangular matrix, with no zero or missing diagonal entry
   */
  StoredMatrix storeTriangle(Csr triangle, boolean lower, Precision precision);

  /** Stores a factor, or its transpose, in double precision, for {@link #solveTriangular}. */
  default StoredMatrix storeTriangle(Panels lower, boolean transposed) {
    Csr upper = lower.transposeToCsr();
    return storeTriangle(transposed ? upper : upper.transpose(), !transposed, Precision.DOUBLE);
  }

  void fill(double value, Buffer y);

  /** y = alpha x, between any precisions; the product is formed in double. */
  void convert(double alpha, Buffer x, Buffer y);

  /** y[i] = alpha x[at[i]], between any precisions. */
  void gather(double alpha, Buffer x, Indices at, Buffer y);

  /** y[at[i]] = alpha x[i], between any precisions. */
  void scatter(double alpha, Buffer x, Indices at, Buffer y);

  /** y = beta y + the sum of alpha[k] x[k] for k below {@code count}. No x[k] is y. */
  void combine(double[] alpha, Buffer[] x, int count, double beta, Buffer y);

  /** Does {@link #combine}, and returns the sum of the squares of the new y. */
  double combineAndSquare(double[] alpha, Buffer[] x, int count, double beta, Buffer y);

  /** result[k] = x[k] . y for k below {@code count}, in one pass over y. */
  void dots(Buffer[] x, int count, Buffer y, double[] result);

  /** y[i] = d[i] x[i]; x may be y. */
  void multiplyEntries(Buffer d, Buffer x, Buffer y);

  // The next three serve the stopping test. By default they pass through the host.

  /** y[i] = x[i] / d[i], where 0 / 0 is 0; x may be y. */
  default void divideEntries(Buffer x, Buffer d, Buffer y) {
    double[] values = onHost(x);
    double[] divisors = onHost(d);
    Arrays.setAll(values, i -> values[i] == 0 ? 0 : values[i] / divisors[i]);
    write(values, y);
  }

  /** y[i] += alpha |x[i]|. */
  default void addMagnitudes(double alpha, Buffer x, Buffer y) {
    double[] terms = onHost(x);
    double[] values = onHost(y);
    Arrays.setAll(values, i -> values[i] + alpha * Math.abs(terms[i]));
    write(values, y);
  }

  /** y[i] = u x[i], where u in [-1, 1) is a hash of i and the seed, the same on every back end. */
  default void multiplyByNoise(int seed, Buffer x, Buffer y) {
    double[] values = onHost(x);
    Arrays.setAll(values, i -> Noise.at(seed, i) * values[i]);
    write(values, y);
  }

  private double[] onHost(Buffer buffer) {
    double[] values = new double[buffer.size()];
    read(buffer, values);
    return values;
  }

  /** y = alpha A x + beta z; z may be y, but x may not. */
  void multiply(double alpha, StoredMatrix a, Buffer x, double beta, Buffer z, Buffer y);

  /**
   * Relaxes the row groups of A from {@code firstGroup} to {@code lastGroup}, both included,
   * upwards or downwards: x_i += W_i (b - A x)_i for each block of rows i in the group.
   *
   * <p>With colours as groups this is a Gauss-Seidel sweep.
   *
   * @param weights a square matrix W_i of the layout's block size for each block, row by row
   * @param fromZero whether to set all of x to zero first
   */
  void sweep(
      StoredMatrix a,
      Buffer weights,
      Buffer b,
      Buffer x,
      int firstGroup,
      int lastGroup,
      boolean fromZero);

  /**
   * Does a {@link #sweep} from zero through all the groups, upwards, and then r = b - A x. A back
   * end may do both in one pass over the matrix.
   *
   * @param lastGroup the number of the matrix's last group
   * @param r neither b nor x
   */
  default void sweepAndFindResidual(
      StoredMatrix a, Buffer weights, Buffer b, Buffer x, int lastGroup, Buffer r) {
    sweep(a, weights, b, x, 0, lastGroup, true);
    multiply(-1, a, x, 1, b, r);
  }

  /** x = T^-1 b; b may be x. */
  void solveTriangular(StoredMatrix triangle, Buffer b, Buffer x);
}
