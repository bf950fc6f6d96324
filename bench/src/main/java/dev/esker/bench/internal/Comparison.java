package dev.esker.bench.internal;

import dev.esker.backend.Backend;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The same problems on several back ends. The first back end is the reference for the others.
 *
 * @param <T> the caller's record of one timed solve
 */
public final class Comparison<T> {
  /**
   * One problem on one back end.
   *
   * @param speedUp the reference's solve time over this one's
   * @param difference the largest difference from the reference's solution, over its largest entry
   */
  public record Run<T>(
      Backend backend, int rows, long entries, T solve, double speedUp, double difference) {}

  private static final int WARM_UP_RUNS = 5;
  private static final long WARM_UP_NANOS = 2_000_000_000;

  private final List<Backend> backends;
  private final ToDoubleFunction<T> seconds;
  private final Function<T, double[]> solution;
  private final List<Run<T>> runs = new ArrayList<>();

  /** Takes the functions that read the solve time and the solution from a timed solve. */
  public Comparison(
      List<Backend> backends, ToDoubleFunction<T> seconds, Function<T, double[]> solution) {
    this.backends = backends;
    this.seconds = seconds;
    this.solution = solution;
  }

  /** Solves on each back end, after untimed runs, so that no time goes in compiling kernels. */
  public void add(int rows, long entries, Function<Backend, T> solver) {
    T reference = null;
    for (Backend backend : backends) {
      long start = System.nanoTime();
      for (int i = 0; i < WARM_UP_RUNS && System.nanoTime() - start < WARM_UP_NANOS; i++) {
        var _ = solver.apply(backend);
      }
      T solve = solver.apply(backend);
      reference = reference == null ? solve : reference;
      runs.add(
          new Run<>(
              backend,
              rows,
              entries,
              solve,
              seconds.applyAsDouble(reference) / seconds.applyAsDouble(solve),
              difference(solution.apply(reference), solution.apply(solve))));
    }
  }

  public List<Run<T>> runs() {
    return runs;
  }

  private static double difference(double[] reference, double[] other) {
    double largest = 0;
    double difference = 0;
    for (int i = 0; i < reference.length; i++) {
      largest = Math.max(largest, Math.abs(reference[i]));
      difference = Math.max(difference, Math.abs(reference[i] - other[i]));
    }
    return largest == 0 ? difference : difference / largest;
  }
}
