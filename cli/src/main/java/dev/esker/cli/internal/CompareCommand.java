package dev.esker.cli.internal;

import dev.esker.backend.Backend;
import dev.esker.bench.internal.Comparison;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.options.Options;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

@Command(
    name = "compare",
    description = "Run one problem on each available back end, side by side.")
final class CompareCommand {
  @Option(
      names = "--sizes",
      split = ",",
      paramLabel = "N",
      scope = ScopeType.INHERIT,
      description = "Run a model problem at each of these levels or sizes.")
  List<Integer> sizes = new ArrayList<>();

  int run(SolvingCommand command) {
    if (command.output != null
        || (command instanceof GiaCommand gia && (gia.csv != null || gia.table))
        || (command instanceof ModelCommand<?> model
            && (model.export != null || model.vtk != null))) {
      throw new InvalidInputException(
          "compare writes no solution or system; leave out -o, --export, --vtk, --csv and --table");
    }
    Options given = command.prepare();
    List<Backend> backends = command.backends(given);
    var comparison =
        new Comparison<TimedSolve>(backends, TimedSolve::solveSeconds, TimedSolve::solution);
    for (int size : sizes) {
      command.resize(size);
      add(comparison, command, given);
    }
    if (sizes.isEmpty()) {
      add(comparison, command, given);
    }
    String title = sizes.isEmpty() ? command.title() : command.title().split(",", -1)[0];
    Report report = report(title, backends, comparison.runs());
    if (command.plot != null) {
      List<Chart> charts =
          List.of(
              chart("Solve", backends, comparison.runs(), TimedSolve::solveSeconds),
              chart(
                  "Set-up and solve",
                  backends,
                  comparison.runs(),
                  solve -> solve.setupSeconds() + solve.solveSeconds()));
      Plot.write(command.plot, title, charts);
      report.line("Wrote", "%s", command.plot);
    }
    report.print(command.terminal.out(), command.json);
    boolean converged =
        comparison.runs().stream().allMatch(run -> run.solve().result().converged());
    return converged ? Main.CONVERGED : Main.NOT_CONVERGED;
  }

  /** Reads or assembles the command's system, and solves it on each back end. */
  private static void add(
      Comparison<TimedSolve> comparison, SolvingCommand command, Options given) {
    SolverInput problem = command.problem(command.matrixType(given), List.of());
    comparison.add(
        problem.rows(), problem.entries(), backend -> command.run(problem, given, backend));
  }

  private static Report report(
      String title, List<Backend> backends, List<Comparison.Run<TimedSolve>> runs) {
    var report = new Report(title);
    report.line(
        "Back end",
        "%10s %6s %9s %11s %8s %9s %11s",
        "Unknowns",
        "Iter.",
        "Set-up s",
        "Transfer s",
        "Solve s",
        "Speed-up",
        "Difference");
    List<Map<String, Object>> all = new ArrayList<>();
    for (Comparison.Run<TimedSolve> run : runs) {
      TimedSolve solve = run.solve();
      report.line(
          run.backend().name(),
          "%,10d %6d %9.3f %11.3f %8.3f %9.2f %11.1e%s",
          run.rows(),
          solve.result().iterations(),
          solve.setupSeconds() - solve.transferSeconds(),
          solve.transferSeconds(),
          solve.solveSeconds(),
          run.speedUp(),
          run.difference(),
          solve.result().converged() ? "" : "  " + solve.result().reason());
      Map<String, Object> fields =
          new SolveReport(solve, run.rows(), run.entries(), run.backend()).fields();
      fields.put("speedUp", run.speedUp());
      fields.put("difference", run.difference());
      all.add(fields);
    }
    report.field("runs", all);
    backends.forEach(backend -> report.line(backend.name() + " is", "%s", backend.description()));
    return report;
  }

  private static Chart chart(
      String title,
      List<Backend> backends,
      List<Comparison.Run<TimedSolve>> runs,
      ToDoubleFunction<TimedSolve> seconds) {
    var chart = new Chart(title, "Unknowns", "Seconds", Chart.Scale.LOGARITHMIC);
    for (Backend backend : backends) {
      List<Comparison.Run<TimedSolve>> own =
          runs.stream().filter(run -> run.backend().equals(backend)).toList();
      chart.line(
          backend.name() + " (" + backend.description() + ")",
          own.stream().mapToDouble(run -> Math.max(run.rows(), 1)).toArray(),
          own.stream().map(Comparison.Run::solve).mapToDouble(seconds).toArray());
    }
    return chart;
  }
}
