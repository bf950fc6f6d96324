package dev.esker.cpu.internal.f64;

import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.esker.backend.internal.VectorApi;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

class LoopsTest {
  /** A solve turns from the one to the other whenever the JIT is ready, and must not notice. */
  @Test
  void simdAndScalarLoopsGiveTheSameBits() {
    assumeTrue(VectorApi.PRESENT);
    double[] values = randomVector(1000, 1);
    double[] x = randomVector(1000, 2);
    int[] columns = new Random(3).ints(40, 0, 900).toArray();
    List<BiConsumer<Loops, double[]>> kernels =
        List.of(
            (loops, y) -> loops.runSlice(values, 5, columns, 2, 31, x, y, 3),
            (loops, y) -> loops.blockRow2(values, 5, columns, 2, 31, x, y, 3),
            (loops, y) -> {
              loops.blockRow3(values, 5, columns, 2, 31, x, y, 3);
              Arrays.fill(y, 6, 7, 0); // The lane that is left over.
            },
            (loops, y) -> loops.denseRows(values, 5, x, 7, 43, y, 2, 11),
            (loops, y) -> loops.denseColumns(values, 5, 50, x, 7, 9, y, 2, 45),
            (loops, y) -> loops.finish(0.3, values, 0.7, x, y, 3, 0, 77),
            (loops, y) -> loops.finish(0.3, values, 0, x, y, 3, 0, 77),
            (loops, y) -> loops.relax(x, values, x, y, 3, 0, 77));
    for (BiConsumer<Loops, double[]> kernel : kernels) {
      double[] scalar = randomVector(100, 4);
      double[] simd = scalar.clone();
      kernel.accept(Loops.SCALAR, scalar);
      kernel.accept(SimdLoops.best(), simd);
      assertThat(simd).isEqualTo(scalar).isNotEqualTo(randomVector(100, 4));
    }
  }
}
