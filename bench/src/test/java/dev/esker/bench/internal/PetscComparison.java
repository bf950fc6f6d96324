package dev.esker.bench.internal;

import dev.esker.io.MatrixFiles;
import dev.esker.models.Gia;
import dev.esker.models.Inclusions;
import dev.esker.models.Poisson;
import dev.esker.models.Problem;
import dev.esker.models.Sinkers;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.MatrixType;
import dev.esker.sparse.Csr;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Esker on two threads against PETSc on two ranks. {@code bench/compare-peers} runs it, from the
 * project's root.
 */
public final class PetscComparison {
  private static final int ROUNDS = 3;
  private static final int LIMIT_SECONDS = 600;

  /**
   * The fastest settings known to us: HMIS with one aggressive level, and short extended+i
   * interpolation.
   */
  static final String HYPRE =
      "-@pc_type hypre -@pc_hypre_boomeramg_coarsen_type HMIS -@pc_hypre_boomeramg_agg_nl 1 -@pc_hypre_boomeramg_interp_type ext+i -@pc_hypre_boomeramg_P_max 4 -@pc_hypre_boomeramg_no_CF ";

  private final Path folder;
  private final List<String> rows = new ArrayList<>();

  private PetscComparison(Path folder) {
    this.folder = folder;
  }

  public static void main(String[] arguments) throws IOException, InterruptedException {
    var comparison = new PetscComparison(Path.of(arguments[0]));
    comparison.run();
    System.out.println(
        "| Command | Iterations | Seconds | Peer | Iterations | Seconds | Ratio |\n|---|---|---|---|---|---|---|");
    comparison.rows.forEach(System.out::println);
  }

  private void run() throws IOException, InterruptedException {
    Problem gia = Gia.level(6).problem(MatrixType.AIJ);
    Csr mass = gia.structure().select(1).auxiliary(Auxiliary.SCHUR_MASS).orElseThrow().get();
    Path schur = folder.resolve("schur.bin");
    MatrixFiles.write(schur, mass, new double[mass.rows()]);
    compare(
        gia,
        "gia.bin",
        1e-7,
        "Field split, hypre",
        "-schur "
            + schur
            + " -ksp_type fgmres -pc_fieldsplit_schur_fact_type upper -fieldsplit_0_ksp_type preonly -fieldsplit_1_ksp_type preonly -fieldsplit_1_pc_type bjacobi "
            + (HYPRE + "-@pc_hypre_boomeramg_strong_threshold 0.5").replace("@", "fieldsplit_0_"),
        "gia --level 6",
        "solve gia.bin");
    compare(
        Poisson.sevenPoint(128).problem(),
        "poisson.bin",
        1e-8,
        "CG, hypre",
        "-ksp_type cg -ksp_norm_type unpreconditioned "
            + HYPRE.replace("@", "")
            + "-pc_hypre_boomeramg_agg_num_paths 2",
        "solve poisson.bin");
    compare(
        Sinkers.stokes(16, Inclusions.three(0.1), 1e4).preset("direct").problem(),
        "stokes.bin",
        1e-6,
        "MUMPS",
        "-ksp_type preonly -pc_type cholesky -pc_factor_mat_solver_type mumps -mat_mumps_icntl_14 60",
        "stokes --cells 16",
        "stokes --cells 16 --solver ildl",
        "stokes --cells 16 --solver direct");
  }

  private void compare(
      Problem problem,
      String name,
      double tolerance,
      String peer,
      String options,
      String... commands)
      throws IOException, InterruptedException {
    Path file = folder.resolve(name);
    MatrixFiles.write(file, problem.matrix(), problem.rightHandSide());
    List<Timing> theirs = new ArrayList<>();
    Map<String, List<Timing>> ours = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      theirs.add(
          Timing.of(
              words(
                  "mpirun.openmpi -n 2 "
                      + folder.resolve("petsc_peer")
                      + " "
                      + file
                      + " -ksp_rtol "
                      + tolerance
                      + " "
                      + options),
              tolerance,
              LIMIT_SECONDS));
      for (String command : commands) {
        ours.computeIfAbsent(command, _ -> new ArrayList<>())
            .add(
                Timing.of(
                    words(
                        "./esker "
                            + command.replace(name, file.toString())
                            + " --backend cpu --threads 2 --json"),
                    tolerance,
                    LIMIT_SECONDS));
      }
    }
    Timing other = Timing.median(theirs);
    ours.forEach(
        (command, runs) -> {
          Timing own = Timing.median(runs);
          rows.add(
              String.format(
                  Locale.ROOT,
                  "| `%s` | %d | %.2f | %s | %d | %.2f | %.2f |",
                  command,
                  own.iterations(),
                  own.seconds(),
                  peer,
                  other.iterations(),
                  other.seconds(),
                  own.seconds() / other.seconds()));
        });
  }

  private static List<String> words(String command) {
    return List.of(command.split(" "));
  }
}
