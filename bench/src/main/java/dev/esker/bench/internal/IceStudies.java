package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.models.Ice;
import dev.esker.models.NonlinearProblem;
import dev.esker.models.internal.AssembledSystem;
import dev.esker.models.internal.ice.IceDiscretisation;
import dev.esker.models.internal.ice.IceSheet;
import dev.esker.solvers.newton.NewtonSolver;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tables 4 to 7 of Chen et al. (2019), on the floating shelf. */
public final class IceStudies {
  /** With the default meshes, this gives the paper's spacings of 64 to 8 km. */
  private static final double SHELF_KILOMETRES = 1920;

  private static final int LAYERS = 8;
  public static final List<Integer> MESHES = List.of(30, 60, 120, 240);

  /**
   * The mesh whose solution all others are linearised about. It is nested in none of the default
   * ones.
   */
  private static final int BASE_CELLS = 26;

  private static final String GMRES = "-ksp_type gmres -ksp_gmres_restart 200 -ksp_max_it 1000 ";
  private static final List<Double> TOLERANCES = List.of(1e-1, 1e-2, 1e-3, 1e-4);

  /**
   * Their Tables 6 and 5: with and then without deferred compression, by mesh and then tolerance.
   */
  private static final int[][] PAPER = {
    {14, 10, 9, 5, 21, 12, 8, 5, 37, 14, 8, 5, 54, 16, 8, 6},
    {12, 12, 11, 11, 26, 22, 21, 17, 52, 44, 37, 28, 107, 83, 71, 35}
  };

  private IceStudies() {}

  /** Tables 4 to 6: each tolerance on each mesh, with and without deferred compression. */
  public static Table tolerances(List<Integer> meshes, Consumer<String> lines) {
    var study = new Study(lines);
    for (int cells : meshes) {
      AssembledSystem problem = study.problem(cells);
      int mesh = MESHES.indexOf(cells);
      for (int plain = 0; plain < 2; plain++) {
        for (int i = 0; i < TOLERANCES.size(); i++) {
          study.run(
              problem,
              (plain == 0 ? "deferred-1e-" : "plain-1e-") + (i + 1),
              "-pc_type hierarchical -pc_hierarchical_tolerance "
                  + TOLERANCES.get(i)
                  + " -pc_hierarchical_deferred_compression "
                  + (plain == 0),
              mesh < 0 ? null : PAPER[plain][4 * mesh + i]);
        }
      }
    }
    return study.table;
  }

  /** Table 7: the default tolerance, beside ILU in the order of the lines, and AMG. */
  public static Table solvers(List<Integer> meshes, Consumer<String> lines) {
    var study = new Study(lines);
    for (int cells : meshes) {
      AssembledSystem problem = study.problem(cells);
      int mesh = MESHES.indexOf(cells);
      study.run(
          problem,
          "hierarchical",
          "-pc_type hierarchical",
          mesh < 0 ? null : PAPER[0][4 * mesh + 1]);
      study.run(problem, "ilu", "-pc_type ilu", null);
      study.run(problem, "gamg", "-pc_type gamg", null);
    }
    return study.table;
  }

  private static final class Study {
    final Table table;
    private final double[] solution;

    Study(Consumer<String> lines) {
      table =
          new Table(
              lines,
              "unknowns",
              "solver",
              "iterations",
              "paperIterations",
              "residual",
              "factorMB",
              "setupSeconds",
              "seconds");
      Ice model = Ice.shelf(SHELF_KILOMETRES, BASE_CELLS, LAYERS);
      NonlinearProblem problem = model.problem();
      solution = problem.initialGuess();
      try (NewtonSolver newton = model.method().build()) {
        var _ = newton.solve(problem.stages(), solution);
      }
    }

    private static IceDiscretisation shelf(int cells) {
      return new IceDiscretisation(
          IceSheet.of(IceSheet.Experiment.SHELF, SHELF_KILOMETRES), cells, LAYERS);
    }

    AssembledSystem problem(int cells) {
      return shelf(cells).stepFrom(shelf(BASE_CELLS), solution);
    }

    void run(AssembledSystem problem, String name, String options, @Nullable Integer published) {
      Trial trial =
          new Trial(
              problem::operator,
              problem.rightHandSide(),
              Options.parse(GMRES + "-ksp_rtol 1e-12 " + options).plus(Trial.PLAIN_TEST).toMethod(),
              Backends.host());
      table.add(
          problem.matrix().rows(),
          name,
          trial.result().iterations(),
          published,
          trial.result().residual(),
          trial
              .factorSize()
              .map(size -> size.entries() * (name.equals("ilu") ? 12 : 8) / 1_000_000)
              .orElse(null),
          trial.setupSeconds(),
          trial.setupSeconds() + trial.solveSeconds());
    }
  }
}
