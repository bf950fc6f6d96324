package dev.esker.cpu.internal.f64;

import java.util.Arrays;

/** Runs the SIMD loops on tiny inputs, so that the JIT compiles them. */
public final class WarmUp {
  private final Loops loops = SimdLoops.best();
  private final int lanes = Loops.SLICE;
  private final double[] a = new double[16 * lanes];
  private final double[] y = new double[16 * lanes];
  private final int[] columns = new int[8];

  public void run(int round) {
    // Varied lengths take every branch, so that real input does not undo the compilation.
    int n = round % 8;
    int length = n * lanes + (round % 5 == 4 ? 5 : 0);
    loops.finish(1, a, round % 3, a, y, 0, 0, length);
    loops.relax(a, a, a, y, 0, 0, length);
    loops.denseRows(a, 0, a, 0, length, y, 0, 1);
    loops.denseColumns(a, 0, 1, a, 0, n & 3, y, 0, length);
    loops.diagonals(
        new DiagonalTile(Arrays.copyOf(new int[] {0, n, 0, 0, 7, 0}, round % 3 * 3), columns, a),
        a,
        y,
        0);
    loops.blockRow2(a, 0, columns, 0, n, a, y, 0);
    loops.blockRow3(a, 0, columns, 0, n, a, y, 0);
  }
}
