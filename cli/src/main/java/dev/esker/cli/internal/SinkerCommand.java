package dev.esker.cli.internal;

import dev.esker.bench.internal.SinkerSolver;
import dev.esker.models.internal.problems.Inclusions;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.ProblemPart;
import dev.esker.models.internal.problems.Sinkers;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the Stokes and elasticity commands share. */
abstract class SinkerCommand extends ModelCommand {
  @Option(names = "--cells", paramLabel = "N", description = "Cells along an edge (default: 8).")
  int cells = 8;

  @Option(
      names = "--contrast",
      paramLabel = "C",
      description = "The inclusions' viscosity, or lambda (default: 1e4).")
  double contrast = 1e4;

  @Option(names = "--solver", paramLabel = "NAME", description = "${COMPLETION-CANDIDATES}.")
  SinkerSolver solver = SinkerSolver.DEFAULT;

  @Option(
      names = "--inclusions",
      paramLabel = "K",
      description = "Place this many spheres at random, in place of the usual ones.")
  @Nullable Integer count;

  @Option(
      names = "--radius",
      paramLabel = "R",
      description = "Their radius (default: 0.1, or 0.05 for more than 20).")
  @Nullable Double radius;

  @Option(
      names = "--seed",
      paramLabel = "S",
      description = "The seed of their places (default: 1).")
  long seed = 1;

  private final String quantity;

  /** Takes the name of the vertical unknown, such as "velocity". */
  SinkerCommand(Terminal terminal, Options options, String quantity) {
    super(terminal, options);
    this.quantity = quantity;
  }

  abstract Sinkers model();

  final Inclusions inclusions() {
    if (count == null) {
      return Inclusions.three(radius == null ? 0.1 : radius);
    }
    return Inclusions.random(count, radius != null ? radius : count > 20 ? 0.05 : 0.1, seed);
  }

  @Override
  final Problem assemble(MatrixType type) {
    return solver.assemble(model(), type);
  }

  @Override
  final ProblemPart assemble(int rank, int ranks) {
    return solver.assemble(model(), rank, ranks);
  }

  @Override
  final boolean usesSolution() {
    return true;
  }

  @Override
  final MatrixType defaultMatrixType(Options given) {
    return suiting(given, solver == SinkerSolver.DEFAULT || solver == SinkerSolver.ABF);
  }

  @Override
  final Options defaults(Problem problem, Options given) {
    return solver.options();
  }

  @Override
  final void describe(double[] solution, Report report) {
    double lowest = Arrays.stream(model().deepestProfile(solution)).min().orElseThrow();
    report.field("minVerticalVelocity", lowest);
    report.line("Sinking", "the smallest vertical %s is %.6e", quantity, lowest);
  }

  @Override
  final List<Chart> charts(double[] solution) {
    return List.of(
        Chart.profile(
            "Through the fastest-sinking point",
            "Height",
            "Vertical " + quantity,
            model().deepestProfile(solution)));
  }

  @Override
  final NodalFields fields(double[] solution) {
    return model().fields(solution);
  }

  @Override
  final void resize(int size) {
    cells = size;
  }
}
