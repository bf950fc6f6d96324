package dev.esker.bench.internal;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.models.Poisson;
import dev.esker.models.Problem;
import dev.esker.models.internal.FormOperator;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.StructuredOperator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Time and memory of a product, assembled and matrix-free, as in Figure 1 of Kirby and Mitchell
 * (2018).
 */
public final class MatrixFreeStudy {
  private static final int HIGHEST_DEGREE = 5;
  private static final int LEAST_PRODUCTS = 9;

  /**
   * Each product is repeated for about this long for each unknown, so that the JIT compiler
   * finishes.
   */
  private static final long NANOS_PER_UNKNOWN = 10_000;

  private MatrixFreeStudy() {}

  /**
   * Poisson's operator in 3D at each degree, with about {@code intervals} + 1 nodes along an edge.
   */
  public static Table products(int intervals, Consumer<String> lines) {
    var table =
        new Table(
            lines, "degree", "unknowns", "solver", "nanosPerUnknown", "bytesPerUnknown", "seconds");
    for (int degree = 1; degree <= HIGHEST_DEGREE; degree++) {
      for (MatrixType type : List.of(MatrixType.AIJ, MatrixType.MATFREE)) {
        Problem problem = Poisson.elements(Math.max(1, intervals / degree), degree).problem(type);
        try (StructuredOperator a = problem.operator()) {
          double seconds = medianSeconds(a);
          long bytes =
              a instanceof FormOperator free
                  ? free.bytes()
                  : 12 * problem.entries() + 4L * a.rows();
          table.add(
              degree,
              a.rows(),
              type.name().toLowerCase(Locale.ROOT),
              1e9 * seconds / a.rows(),
              bytes / a.rows(),
              seconds);
        }
      }
    }
    return table;
  }

  private static double medianSeconds(LinearOperator a) {
    List<Long> times = new ArrayList<>();
    try (var x = LocalVector.ones(a.columns());
        Vector y = a.newVector()) {
      long end = System.nanoTime() + NANOS_PER_UNKNOWN * a.rows();
      while (times.size() < LEAST_PRODUCTS || System.nanoTime() < end) {
        long start = System.nanoTime();
        a.apply(x, y);
        times.add(System.nanoTime() - start);
      }
    }
    return 1e-9 * times.stream().sorted().toList().get(times.size() / 2);
  }
}
