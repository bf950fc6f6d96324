package dev.esker.bench.internal;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Precision;
import dev.esker.models.Cavity;
import dev.esker.models.Problem;
import dev.esker.models.internal.AssembledSystem;
import dev.esker.models.internal.Beam;
import dev.esker.solvers.Method;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.block.Field;
import dev.esker.solvers.block.Schur;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.factor.Ilu;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.multigrid.Amg;
import dev.esker.solvers.multigrid.Multigrid;
import dev.esker.solvers.probing.ColumnColouring;
import dev.esker.solvers.probing.PreconditionedSystem;
import dev.esker.solvers.probing.ProbePatterns;
import dev.esker.solvers.probing.ProbedSchur;
import dev.esker.solvers.probing.Probing;
import dev.esker.solvers.relaxation.Jacobi;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Tables 6.1 and 6.2 of Siefert and de Sturler (2006): GMRES on the related system, beside their
 * counts.
 */
public final class ProbingStudies {
  private static final int LIMIT = 1500;
  private static final double RTOL = 1e-10;
  private static final List<Integer> STENCILS = List.of(5, 9, 13);

  /** By cells: structured probing on each stencil, and then banded; 0 for no convergence. */
  private static final Map<Integer, List<Integer>> TABLE_1 =
      Map.of(
          16, List.of(75, 36, 32, 107, 71, 107),
          32, List.of(103, 55, 49, 140, 111, 272),
          64, List.of(122, 79, 71, 542, 169, 542),
          128, List.of(134, 96, 90, 0, 1307, 0));

  /** The beams whose sizes are nearest those of their metal model. */
  public static final List<Integer> BEAMS = List.of(9, 23, 41, 61);

  private static final List<Integer> METAL_SIZES = List.of(6422, 39722, 121_466, 273_258);

  /** By splitting: for each size in turn, the prime divisor, balanced and greedy colourings. */
  private static final Map<String, List<Integer>> TABLE_2 =
      Map.of(
          "exact", List.of(18, 32, 25, 23, 38, 31, 25, 34, 35, 0, 0, 0),
          "ilu", List.of(219, 230, 225, 432, 477, 478, 644, 700, 730, 0, 0, 0),
          "amg", List.of(153, 159, 159, 215, 227, 227, 223, 241, 249, 266, 285, 307));

  private ProbingStudies() {}

  /** Table 6.1: structured against banded probing, with the same vectors. */
  public static Table cavity(List<Integer> meshes, Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "cells",
            "unknowns",
            "solver",
            "vectors",
            "iterations",
            "paperIterations",
            "residual",
            "seconds");
    Method splitting =
        Multigrid.ofOperator()
            .precision(Precision.DOUBLE)
            .coarseSolver(Direct.denseInverse())
            .smoother(jacobi(0.25, 3));
    ColumnColouring colouring = ColumnColouring.primeDivisor().onAdjacencyGraph();
    for (int cells : meshes) {
      Problem problem = Cavity.oseen(cells, 20).problem();
      for (int column = 0; column < 6; column++) {
        int points = STENCILS.get(column % 3);
        ProbedSchur probed = ProbedSchur.stencil(cells, points).colouring(colouring);
        var run =
            new Run(
                problem::operator,
                problem.rightHandSide(),
                splitting,
                column < 3 ? probed : probed.banded());
        table.add(
            cells,
            problem.rows(),
            (column < 3 ? "points-" : "banded-") + points,
            Probing.structured(ProbePatterns.stencil(cells * cells - 1, cells, points), colouring)
                .vectors(),
            run.iterations,
            published(TABLE_1.get(cells), column),
            run.residual,
            run.seconds);
      }
    }
    return table;
  }

  /** Table 6.2, with a bent beam in place of their metal model, which is not published. */
  public static Table beam(List<Integer> meshes, Consumer<String> lines) {
    var table =
        new Table(
            lines,
            "unknowns",
            "solver",
            "iterations",
            "paperUnknowns",
            "paperIterations",
            "residual",
            "seconds");
    Method cycle =
        Amg.smoothedAggregation()
            .threshold(0.1)
            .precision(Precision.DOUBLE)
            .smoother(jacobi(0.5, 1));
    List<Map.Entry<String, Method>> splittings =
        List.of(
            Map.entry("exact", Direct.cholesky().refinements(0)),
            Map.entry("ilu", Ilu.levels(0)),
            Map.entry("amg", Krylov.richardson().preconditioner(cycle).steps(2)));
    List<Map.Entry<String, ColumnColouring>> colourings =
        List.of(
            Map.entry("prime", ColumnColouring.primeDivisor()),
            Map.entry("balanced", ColumnColouring.balanced()),
            Map.entry("greedy", ColumnColouring.greedy()));
    for (int cells : meshes) {
      AssembledSystem system = Beam.of(cells).system();
      int size = BEAMS.indexOf(cells);
      for (var splitting : splittings) {
        for (int i = 0; i < 3; i++) {
          var run =
              new Run(
                  system::operator,
                  system.rightHandSide(),
                  splitting.getValue(),
                  ProbedSchur.onOfferedPattern()
                      .colouring(colourings.get(i).getValue().onAdjacencyGraph()));
          table.add(
              system.matrix().rows(),
              splitting.getKey() + "-" + colourings.get(i).getKey(),
              run.iterations,
              size < 0 ? null : METAL_SIZES.get(size),
              published(size < 0 ? null : TABLE_2.get(splitting.getKey()), 3 * size + i),
              run.residual,
              run.seconds);
        }
      }
    }
    return table;
  }

  private static Method jacobi(double damping, int steps) {
    return Krylov.richardson(damping).preconditioner(Jacobi.diagonal()).steps(steps);
  }

  private static @Nullable Integer published(@Nullable List<Integer> counts, int at) {
    return counts == null || counts.get(at) == 0 ? null : counts.get(at);
  }

  /**
   * One solve of the related system to 1e-10, with the residual that it leaves in the original one.
   */
  private static final class Run {
    @Nullable Integer iterations;
    @Nullable Double seconds;
    @Nullable Double residual;

    Run(
        Supplier<StructuredOperator> operators,
        double[] rightHandSide,
        Method splitting,
        ProbedSchur probed) {
      long start = System.nanoTime();
      Method factorisation =
          Schur.full(Field.numbered(splitting, 0), Field.numbered(Ilu.levels(0), 1))
              .approximation(probed);
      try (var a = operators.get();
          var b = LocalVector.of(rightHandSide);
          var x = LocalVector.zeros(b.size());
          var related = PreconditionedSystem.of(a, factorisation);
          Vector right = related.rightHandSide(b);
          var gmres =
              Krylov.gmres()
                  .restart(LIMIT)
                  .maxIterations(LIMIT)
                  .rtol(RTOL)
                  .plainResidualTest()
                  .build(related)) {
        if (!Double.isFinite(right.norm())) {
          return;
        }
        // As in the paper, the count is that at which GMRES's own estimate meets the tolerance.
        List<Double> history = gmres.solve(right, x).history();
        iterations =
            IntStream.range(0, history.size())
                .filter(step -> history.get(step) <= RTOL)
                .boxed()
                .findFirst()
                .orElse(null);
        seconds = iterations == null ? null : (System.nanoTime() - start) * 1e-9;
        a.residual(b, x, right);
        residual = right.norm() / b.norm();
      }
    }
  }
}
