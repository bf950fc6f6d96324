package dev.esker.bench.internal;

import dev.esker.backend.Backend;
import dev.esker.models.internal.problems.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;

/** The same problems on several back ends. The first back end is the reference for the others. */
public final class Comparison {
  /**
   * One problem on one back end.
   *
   * @param speedUp the reference's solve time over this one's
   * @param difference the largest difference from the reference's solution, over its largest entry
   */
  public record Run(
      Backend backend, int rows, long entries, Trial trial, double speedUp, double difference) {}

  private static final int WARM_UP_RUNS = 5;
  private static final long WARM_UP_NANOS = 2_000_000_000;

  private final List<Backend> backends;
  private final BiFunction<Problem, Backend, Trial> solver;
  private final List<Run> runs = new ArrayList<>();

  public Comparison(List<Backend> backends, BiFunction<Problem, Backend, Trial> solver) {
    this.backends = backends;
    this.solver = solver;
  }

  /** Solves on each back end, after untimed runs, so that no time goes in compiling kernels. */
  public void add(Problem problem) {
    Trial reference = null;
    for (Backend backend : backends) {
      long start = System.nanoTime();
      for (int i = 0; i < WARM_UP_RUNS && System.nanoTime() - start < WARM_UP_NANOS; i++) {
        var _ = solver.apply(problem, backend);
      }
      Trial trial = solver.apply(problem, backend);
      reference = reference == null ? trial : reference;
      runs.add(
          new Run(
              backend,
              problem.rows(),
              problem.entries(),
              trial,
              reference.solveSeconds() / trial.solveSeconds(),
              difference(reference.solution(), trial.solution())));
    }
  }

  public List<Run> runs() {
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
