package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.models.Gia;
import dev.esker.models.LinearModel;
import dev.esker.models.Poisson;
import dev.esker.models.Problem;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Esker against other Java libraries, each in a JVM of its own with the same flags. {@code
 * bench/compare-peers} runs it.
 */
public final class JavaComparison {
  private static final int ROUNDS = 3;
  private static final int LIMIT_SECONDS = 30;

  /** A solve that takes less than this is repeated, to time compiled code too. */
  private static final double REPEATED_BELOW = 8;

  private static final Map<String, String> CONTENDERS =
      Map.of(
          "poisson",
              "esker mtj-cg-none mtj-cg-icc mtj-cg-ssor mtj-cg-amg ojalgo-cg-none ojalgo-cg-ssor ejml-cholesky",
          "gia", "esker mtj-gmres-ilu mtj-bicgstab-ilu mtj-bicgstab-ilut ojalgo-qmr-ssor ejml-lu");

  private JavaComparison() {}

  public static void main(String[] arguments) throws IOException, InterruptedException {
    if (arguments.length == 2) {
      solve(arguments[0], arguments[1]);
      return;
    }
    List<String> rows = new ArrayList<>();
    for (String problem : List.of("poisson", "gia")) {
      Map<String, List<Timing>> runs = new LinkedHashMap<>();
      for (int round = 0; round < ROUNDS; round++) {
        for (String contender : CONTENDERS.get(problem).split(" ", -1)) {
          List<Timing> own = runs.computeIfAbsent(contender, _ -> new ArrayList<>());
          if (own.isEmpty() || own.getFirst().seconds() < REPEATED_BELOW) {
            own.add(Timing.of(command(problem, contender), tolerance(problem), LIMIT_SECONDS));
          }
        }
      }
      runs.forEach(
          (contender, own) -> {
            Timing time = Timing.median(own);
            rows.add(
                String.format(
                        Locale.ROOT,
                        "| %s | %s | %d | %.2f | %.2f |",
                        problem,
                        contender,
                        time.iterations(),
                        time.seconds(),
                        time.repeatedSeconds())
                    .replaceAll("Infinity|NaN", "-"));
          });
    }
    System.out.println(
        "| Problem | Solver | Iterations | First solve, seconds | Fourth |\n|---|---|---|---|---|");
    rows.forEach(System.out::println);
  }

  private static double tolerance(String problem) {
    return problem.equals("gia") ? 1e-7 : 1e-8;
  }

  private static List<String> command(String problem, String contender) {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of(
            "-Desker.threads=2",
            "-cp",
            System.getProperty("java.class.path"),
            JavaComparison.class.getName(),
            problem,
            contender));
    return command;
  }

  private static void solve(String name, String contender) {
    boolean esker = contender.equals("esker");
    if (esker) {
      Backends.host().warmUp();
    }
    LinearModel model = name.equals("gia") ? Gia.level(4) : Poisson.sevenPoint(64);
    Problem problem = model.problem();
    Csr a = problem.matrix();
    double[] b = problem.rightHandSide();
    Supplier<JavaPeers.Result> solver =
        esker
            ? () -> withEsker(model, problem)
            : JavaPeers.prepare(contender, a, b, tolerance(name));
    long start = System.nanoTime();
    JavaPeers.Result result = solver.get();
    double first = (System.nanoTime() - start) * 1e-9;
    double latest = Double.NaN;
    for (int again = 0; again < 3 && first < REPEATED_BELOW; again++) {
      start = System.nanoTime();
      result = solver.get();
      latest = (System.nanoTime() - start) * 1e-9;
    }
    System.out.printf(
        Locale.ROOT,
        "{\"iterations\":%d,\"residual\":%e,\"setupSeconds\":0,\"solveSeconds\":%f,\"repeatedSeconds\":%f}%n",
        result.iterations,
        TestMatrices.residual(a, b, result.x),
        first,
        latest);
  }

  private static JavaPeers.Result withEsker(LinearModel model, Problem problem) {
    var trial = new Trial(problem, model.method(), Backends.host());
    return new JavaPeers.Result(trial.solution(), trial.result().iterations());
  }
}
