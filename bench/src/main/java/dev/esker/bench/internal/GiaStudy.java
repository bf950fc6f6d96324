package dev.esker.bench.internal;

import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.models.Gia;
import dev.esker.models.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Method;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Table 1 and Figure 4 of Dorostkar et al. (2014), for this machine. */
public final class GiaStudy {
  /** PARALUTION's set-up plus solve in their Table 1, by level and threads. */
  private static final Map<List<Integer>, Double> PAPER_SECONDS =
      Map.of(
          List.of(6, 1),
          14.5 + 51.6,
          List.of(6, 4),
          9.76 + 20.9,
          List.of(6, 8),
          8.76 + 22.4,
          List.of(7, 1),
          59.4 + 220,
          List.of(7, 4),
          40.4 + 92.7,
          List.of(7, 8),
          36.2 + 92.5);

  private GiaStudy() {}

  /**
   * Times each preset at each level: on the CPU with 1, 2, 4 and so on threads, and on each other
   * back end with all of them. Each first runs untimed at the lowest level, so that its code is
   * compiled.
   */
  public static Table run(
      List<Integer> levels,
      IntFunction<Gia> modelAtLevel,
      MatrixType type,
      List<String> presets,
      List<Backend> backends,
      Options given,
      Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "unknowns",
            "level",
            "backend",
            "threads",
            "solver",
            "iterations",
            "setupSeconds",
            "solveSeconds",
            "seconds",
            "paperSeconds");
    int most = Backends.threads();
    int[] counts =
        IntStream.concat(
                IntStream.iterate(1, count -> count < most, count -> 2 * count), IntStream.of(most))
            .toArray();
    try {
      for (int level : levels) {
        Gia model = modelAtLevel.apply(level);
        Problem problem = model.problem(type);
        for (Backend backend : backends) {
          for (String preset : presets) {
            Method method = given.withDefaults(model.preset(preset).options()).toMethod();
            if (level == levels.getFirst()) {
              var _ = new Trial(problem, method, backend);
            }
            for (int threads : backend.equals(Backends.host()) ? counts : new int[] {most}) {
              Backends.setThreads(threads);
              var trial = new Trial(problem, method, backend);
              boolean comparable = preset.equals("paper") && backend.equals(Backends.host());
              table.add(
                  problem.rows(),
                  level,
                  backend.name(),
                  threads,
                  preset,
                  trial.result().iterations(),
                  trial.setupSeconds(),
                  trial.solveSeconds(),
                  trial.result().converged() ? trial.setupSeconds() + trial.solveSeconds() : null,
                  comparable ? PAPER_SECONDS.get(List.of(level, threads)) : null);
            }
          }
        }
      }
    } finally {
      Backends.setThreads(most);
    }
    return table;
  }
}
