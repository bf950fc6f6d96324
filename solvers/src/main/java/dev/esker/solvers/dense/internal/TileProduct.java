package dev.esker.solvers.dense.internal;

import dev.esker.backend.internal.VectorApi;
import dev.esker.error.CancelledException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/**
 * The inner kernel of dense matrix products, which keeps a tile of 6 rows of the result in
 * registers. The left factor is read in place, row by row; the right one is packed in strips of
 * {@link #width}.
 */
public class TileProduct {
  public static final int ROWS = 6;

  /** The plain kernel, which is the faster one until the JIT has compiled the other. */
  public static final TileProduct SCALAR = new TileProduct();

  /** A matrix of so many entries is likely to have a factor that repays the SIMD kernel. */
  private static final int LARGE = 1 << 20;

  private static final FutureTask<TileProduct> COMPILED = new FutureTask<>(TileProduct::compile);

  /** Returns the fastest kernel that this JVM can run, once the JIT has compiled it. */
  public static TileProduct best() {
    COMPILED.run();
    try {
      return COMPILED.get();
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      CancelledException.throwIfInterrupted();
      return SCALAR;
    } catch (ExecutionException e) {
      throw new IllegalStateException(e.getCause());
    }
  }

  /** Starts on {@link #best} in the background, if a matrix of so many entries is large. */
  public static void warmUpFor(int entries) {
    if (entries >= LARGE && !COMPILED.isDone()) {
      Thread.ofPlatform().daemon().name("esker-warm-up").start(COMPILED);
    }
  }

  private static TileProduct compile() {
    if (!VectorApi.PRESENT) {
      return SCALAR;
    }
    TileProduct kernel = SimdTileProduct.ifUseful();
    double[] values = new double[32 * Math.max(kernel.width(), ROWS)];
    double[] tile = new double[ROWS * kernel.width()];
    VectorApi.runUntilCompiled(
        round -> {
          kernel.multiply(values, 0, 32, 1 + round % ROWS, values, 0, 1 + round % 32, tile);
          for (int row = 0; row < ROWS; row++) {
            kernel.subtractRow(tile, row, values, 0);
          }
        });
    return kernel;
  }

  /**
   * Subtracts a tile's entry (i, j) from the target's (rows[firstI + i], columns[firstJ + j]);
   * those ascend.
   */
  public final void subtractTile(
      double[] tile,
      int[] rows,
      int firstI,
      int height,
      int[] columns,
      int firstJ,
      int count,
      double[] target,
      int targetWidth) {
    int strip = width();
    boolean contiguous =
        count == strip && columns[firstJ + count - 1] - columns[firstJ] == count - 1;
    for (int i = 0; i < height; i++) {
      int row = rows[firstI + i] * targetWidth;
      if (contiguous) {
        subtractRow(tile, i, target, row + columns[firstJ]);
      } else {
        for (int j = 0; j < count; j++) {
          target[row + columns[firstJ + j]] -= tile[i * strip + j];
        }
      }
    }
  }

  /** Subtracts one row of a tile from the values that start at {@code at}. */
  void subtractRow(double[] tile, int row, double[] target, int at) {
    for (int j = 0; j < 4; j++) {
      target[at + j] -= tile[4 * row + j];
    }
  }

  /** Returns the number of columns in a tile. */
  public int width() {
    return 4;
  }

  /**
   * Sets {@code tile}, row by row, to the product of up to {@link #ROWS} rows of a and one strip of
   * b.
   *
   * @param aAt where the first row starts; the others follow {@code stride} apart
   * @param bAt where the strip starts: {@code depth} rows of {@link #width} values
   */
  public void multiply(
      double[] a, int aAt, int stride, int rows, double[] b, int bAt, int depth, double[] tile) {
    for (int i = 0; i < rows; i++) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = 0; k < depth; k++) {
        double value = a[aAt + i * stride + k];
        s0 += value * b[bAt + 4 * k];
        s1 += value * b[bAt + 4 * k + 1];
        s2 += value * b[bAt + 4 * k + 2];
        s3 += value * b[bAt + 4 * k + 3];
      }
      tile[4 * i] = s0;
      tile[4 * i + 1] = s1;
      tile[4 * i + 2] = s2;
      tile[4 * i + 3] = s3;
    }
  }
}
