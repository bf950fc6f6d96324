package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.models.internal.problems.Inclusions;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.Sinkers;
import dev.esker.mpi.Communicator;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Table 3 of Sanan, May, Bollhoefer and Schenk (2020): block Jacobi and overlapping Schwarz with
 * ILDL on each subdomain, against the block factorisation, on one sinker. Here Schwarz with a
 * coarse space is added.
 */
public final class SchwarzStudy {
  private static final int SUBDOMAINS = 8;
  private static final double[] CONTRASTS = {1, 100};

  /** The paper's iterations are for 32^3 cells on 8 ranks, at each contrast. */
  private record Contender(String name, SinkerSolver solver, String options, List<Integer> paper) {}

  private static final List<Contender> CONTENDERS =
      List.of(
          new Contender(
              "bjacobi",
              SinkerSolver.ILDL,
              "-pc_type bjacobi -pc_bjacobi_blocks @ -sub_pc_type ildl",
              List.of(219, 709)),
          new Contender(
              "asm",
              SinkerSolver.ILDL,
              "-pc_type asm -pc_asm_blocks @ -sub_pc_type ildl",
              List.of(84, 155)),
          new Contender(
              "asm-coarse",
              SinkerSolver.ILDL,
              "-pc_type asm -pc_asm_blocks @ -sub_pc_type ildl -pc_coarse_space",
              List.of()),
          new Contender("abf", SinkerSolver.ABF, "", List.of(9, 12)));

  private SchwarzStudy() {}

  /** Runs on a subdomain for each rank or, with no ranks, on 8 subdomains in this process. */
  public static Table run(
      List<Integer> meshes, @Nullable Communicator world, Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "cells",
            "contrast",
            "subdomains",
            "solver",
            "iterations",
            "paperIterationsAt32",
            "seconds");
    int subdomains = world == null ? SUBDOMAINS : world.size();
    for (int c = 0; c < CONTRASTS.length; c++) {
      for (int cells : meshes) {
        Sinkers model = Sinkers.stokes(cells, Inclusions.central(0.25), CONTRASTS[c]);
        Problem problem =
            world == null
                ? SinkerSolver.ABF.assemble(model)
                : SpreadProblem.of(
                        world, SinkerSolver.ABF.assemble(model, world.rank(), world.size()))
                    .own();
        for (Contender contender : CONTENDERS) {
          Options options =
              Options.parse(
                      contender.options.replace("@", Integer.toString(subdomains))
                          + " -ksp_max_it 2000")
                  .withDefaults(contender.solver.options());
          var trial =
              new Trial(
                  problem, () -> options.toKrylov(problem.structure(), _ -> {}), Backends.host());
          boolean converged = trial.result().converged();
          table.add(
              cells,
              (int) CONTRASTS[c],
              subdomains,
              contender.name,
              converged ? trial.result().iterations() : null,
              contender.paper.isEmpty() ? null : contender.paper.get(c),
              converged ? trial.setupSeconds() + trial.solveSeconds() : null);
        }
      }
    }
    return table;
  }
}
