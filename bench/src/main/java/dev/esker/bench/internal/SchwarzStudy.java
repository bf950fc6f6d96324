package dev.esker.bench.internal;

import dev.esker.backend.Backends;
import dev.esker.models.Inclusions;
import dev.esker.models.Problem;
import dev.esker.models.ProblemPart;
import dev.esker.models.Sinkers;
import dev.esker.mpi.Communicator;
import dev.esker.mpi.GlobalMatrix;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Method;
import dev.esker.solvers.Structure;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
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
  private record Contender(String name, String preset, String options, List<Integer> paper) {}

  private static final List<Contender> CONTENDERS =
      List.of(
          new Contender(
              "bjacobi",
              "ildl",
              "-pc_type bjacobi -pc_bjacobi_blocks @ -sub_pc_type ildl",
              List.of(219, 709)),
          new Contender(
              "asm", "ildl", "-pc_type asm -pc_asm_blocks @ -sub_pc_type ildl", List.of(84, 155)),
          new Contender(
              "asm-coarse",
              "ildl",
              "-pc_type asm -pc_asm_blocks @ -sub_pc_type ildl -pc_coarse_space",
              List.of()),
          new Contender("abf", "abf", "", List.of(9, 12)));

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
        Sinkers withLevels = model.preset("abf");
        Function<Method, Trial> trials =
            world == null ? inOneProcess(withLevels) : acrossRanks(withLevels, world);
        for (Contender contender : CONTENDERS) {
          Options options =
              Options.parse(
                      contender.options.replace("@", Integer.toString(subdomains))
                          + " -ksp_max_it 2000")
                  .withDefaults(model.preset(contender.preset).options());
          Trial trial = trials.apply(options.plus(Trial.PLAIN_TEST).toMethod());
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

  /** Assembles the system once, and returns a function that times a method on it. */
  private static Function<Method, Trial> inOneProcess(Sinkers model) {
    Problem problem = model.problem(MatrixType.AIJ);
    return method -> new Trial(problem, method, Backends.host());
  }

  /** The same for this rank's rows. Both this call and the function are collective. */
  private static Function<Method, Trial> acrossRanks(Sinkers model, Communicator world) {
    ProblemPart part = model.part(world.rank(), world.size());
    Structure structure = part.structure();
    double[] b = part.rightHandSide();
    // Each trial gets an operator of its own, which shares only this one's host rows.
    try (GlobalMatrix rows = GlobalMatrix.of(world, part.matrix())) {
      return method -> new Trial(() -> rows.withStructure(structure), b, method, Backends.host());
    }
  }
}
