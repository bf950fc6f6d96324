package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.models.Inclusions;
import dev.esker.models.Problem;
import dev.esker.models.Sinkers;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.MatrixType;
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

  /** The options that undo the abf preset's departures from the paper. */
  private static final String AS_PUBLISHED =
      "-fieldsplit_0_pc_mg_stiff_ratio 0 -fieldsplit_0_mg_levels_ksp_max_it 8 -ksp_gmres_restart 30";

  private record Contender(String name, String preset, String changes) {}

  private static final List<Contender> CONTENDERS =
      List.of(
          new Contender("ildl", "ildl", ""),
          new Contender("direct", "direct", ""),
          new Contender("abf", "abf", ""),
          new Contender("abf-paper", "abf", AS_PUBLISHED));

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
      Sinkers model = Sinkers.stokes(cells, Inclusions.three(0.1), 1e4);
      Problem problem = assemble(model);
      List<Number> paper = SIZES.get(cells);
      for (Contender contender : CONTENDERS) {
        String preset = contender.preset;
        var run = new Run(model, problem, preset, contender.changes);
        boolean ildl = preset.equals("ildl");
        table.add(
            cells,
            problem.rows(),
            contender.name,
            run.iterations,
            paper == null || preset.equals("direct") ? null : paper.get(ildl ? 1 : 2),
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
    Sinkers model = Sinkers.stokes(cells, Inclusions.three(0.1), 1e4);
    Problem problem = assemble(model);
    for (double[] paper : TOLERANCES) {
      var run = new Run(model, problem, "ildl", "-pc_ildl_drop_tolerance " + paper[0]);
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
      Sinkers model = Sinkers.stokes(cells, Inclusions.random(count, 0.05, 1), 1e6);
      Problem problem = assemble(model);
      for (Contender contender : CONTENDERS) {
        var run = new Run(model, problem, contender.preset, contender.changes);
        table.add(count, contender.name, run.iterations, run.megabytes, run.seconds);
      }
    }
    return table;
  }

  /** Assembles the one system that all contenders share, with the multigrid levels of abf. */
  private static Problem assemble(Sinkers model) {
    return model.preset("abf").problem(MatrixType.AIJ);
  }

  private static final class Run {
    @Nullable Integer iterations;
    @Nullable Double seconds;
    @Nullable Double fill;
    @Nullable Long megabytes;

    Run(Sinkers model, Problem problem, String preset, String more) {
      Options options =
          Options.parse(more)
              .withDefaults(model.preset(preset).options().plus(Options.parse(LIMIT)));
      Trial trial;
      try {
        trial = new Trial(problem, options.plus(Trial.PLAIN_TEST).toMethod(), Backends.host());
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
        megabytes = size.entries() * (preset.equals("direct") ? 8 : 12) / 1_000_000;
      }
    }
  }
}
