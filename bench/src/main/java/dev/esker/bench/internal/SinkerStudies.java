package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.models.internal.problems.Inclusions;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.Sinkers;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The Stokes experiments of Sanan, May, Bollhoefer and Schenk (2020), beside their figures. Their
 * spheres' places are not published, so counts agree only roughly. A solver that fails or does not
 * fit gets dashes.
 */
public final class SinkerStudies {
  /** Their Table 1, by cells: ILDL's fill and iterations, and ABF's iterations. */
  private static final Map<Integer, List<Number>> SIZES =
      Map.of(
          8,
          List.of(2.0, 14, 22),
          16,
          List.of(2.9, 45, 24),
          24,
          List.of(3.7, 112, 19),
          32,
          List.of(4.6, 226, 17),
          40,
          List.of(4.5, 420, 17));

  /**
   * Their Table 2, on 32^3 cells: drop tolerance, fill, and iterations, or 0 for no convergence.
   */
  private static final double[][] TOLERANCES = {
    {1e-5, 17, 10},
    {5e-5, 13, 22},
    {1e-4, 11, 35},
    {5e-4, 6.1, 134},
    {1e-3, 4.6, 226},
    {5e-3, 2.1, 652},
    {1e-2, 1.4, 1015},
    {5e-2, 0.39, 0}
  };

  private static final String LIMIT = "-ksp_max_it 1000";

  private record Contender(String name, SinkerSolver solver, String changes) {}

  private static final List<Contender> CONTENDERS =
      List.of(
          new Contender("ildl", SinkerSolver.ILDL, ""),
          new Contender("direct", SinkerSolver.DIRECT, ""),
          new Contender("abf", SinkerSolver.ABF, ""),
          new Contender("abf-paper", SinkerSolver.ABF, SinkerSolver.AS_PUBLISHED));

  private SinkerStudies() {}

  /** Table 1: three inclusions at contrast 1e4, on each mesh. */
  public static Table sizes(List<Integer> meshes, Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "cells",
            "unknowns",
            "solver",
            "iterations",
            "paperIterations",
            "fill",
            "paperFill",
            "factorMB",
            "seconds");
    for (int cells : meshes) {
      Problem problem =
          SinkerSolver.ABF.assemble(Sinkers.stokes(cells, Inclusions.three(0.1), 1e4));
      List<Number> paper = SIZES.get(cells);
      for (Contender contender : CONTENDERS) {
        SinkerSolver solver = contender.solver;
        var run = new Run(problem, solver, contender.changes);
        boolean ildl = solver == SinkerSolver.ILDL;
        table.add(
            cells,
            problem.rows(),
            contender.name,
            run.iterations,
            paper == null || solver == SinkerSolver.DIRECT ? null : paper.get(ildl ? 1 : 2),
            run.fill,
            paper != null && ildl ? paper.getFirst() : null,
            run.megabytes,
            run.seconds);
      }
    }
    return table;
  }

  /** Table 2: ILDL's drop tolerance, on one mesh. */
  public static Table dropTolerances(int cells, Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "tolerance",
            "iterations",
            "fill",
            "factorMB",
            "seconds",
            "paperIterationsAt32",
            "paperFillAt32");
    Problem problem = SinkerSolver.ILDL.assemble(Sinkers.stokes(cells, Inclusions.three(0.1), 1e4));
    for (double[] paper : TOLERANCES) {
      var run = new Run(problem, SinkerSolver.ILDL, "-pc_ildl_drop_tolerance " + paper[0]);
      table.add(
          paper[0],
          run.iterations,
          run.fill,
          run.megabytes,
          run.seconds,
          paper[2] == 0 ? null : (int) paper[2],
          paper[1]);
    }
    return table;
  }

  /** Figure 2: ever more inclusions of radius 0.05 at contrast 1e6, on one mesh. */
  public static Table inclusions(int cells, Consumer<String> lines) {
    var table = new Table(lines, "inclusions", "solver", "iterations", "factorMB", "seconds");
    for (int count : new int[] {1, 10, 50, 140}) {
      Problem problem =
          SinkerSolver.ABF.assemble(Sinkers.stokes(cells, Inclusions.random(count, 0.05, 1), 1e6));
      for (Contender contender : CONTENDERS) {
        var run = new Run(problem, contender.solver, contender.changes);
        table.add(count, contender.name, run.iterations, run.megabytes, run.seconds);
      }
    }
    return table;
  }

  private static final class Run {
    @Nullable Integer iterations;
    @Nullable Double seconds;
    @Nullable Double fill;
    @Nullable Long megabytes;

    Run(Problem problem, SinkerSolver solver, String more) {
      Options options =
          Options.parse(more).withDefaults(solver.options().plus(Options.parse(LIMIT)));
      Trial trial;
      try {
        trial =
            new Trial(
                problem, () -> options.toKrylov(problem.structure(), _ -> {}), Backends.host());
      } catch (InsufficientMemoryException e) {
        return;
      }
      if (trial.result().converged()) {
        iterations = trial.result().iterations();
        seconds = trial.setupSeconds() + trial.solveSeconds();
      }
      if (trial.factorSize().isPresent()) {
        FactorSize size = trial.factorSize().get();
        fill = size.fill();
        // A complete factor shares its indices among columns.
        megabytes = size.entries() * (solver == SinkerSolver.DIRECT ? 8 : 12) / 1_000_000;
      }
    }
  }
}
