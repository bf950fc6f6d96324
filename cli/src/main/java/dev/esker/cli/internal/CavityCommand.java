package dev.esker.cli.internal;

import dev.esker.bench.internal.FlowSolver;
import dev.esker.bench.internal.ProbingStudies;
import dev.esker.models.internal.problems.Cavity;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.NonlinearProblem;
import dev.esker.models.internal.problems.OseenCavity;
import dev.esker.models.internal.problems.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "cavity",
    description = "Solve Navier-Stokes flow in the lid-driven cavity.",
    sortOptions = false)
final class CavityCommand extends NonlinearCommand {
  enum Element {
    Q2Q1,
    Q1P0
  }

  @Option(names = "--cells", paramLabel = "N", description = "Cells along an edge (default: 32).")
  int cells = 32;

  @Option(
      names = "--reynolds",
      paramLabel = "RE",
      description = "The Reynolds number (default: 100; for q1p0, 2 over the viscosity, and 20).")
  @Nullable Double reynolds;

  @Option(
      names = "--element",
      paramLabel = "NAME",
      description = "q2q1 (default), or q1p0 for the stabilised Oseen problem with a leaky lid.")
  Element element = Element.Q2Q1;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      description = "${COMPLETION-CANDIDATES} (default: direct; for q1p0, probing).")
  @Nullable FlowSolver solver;

  CavityCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  private double reynolds() {
    return reynolds != null ? reynolds : element == Element.Q1P0 ? 20 : 100;
  }

  private Cavity model() {
    return Cavity.of(cells, reynolds());
  }

  private OseenCavity oseen() {
    return OseenCavity.of(cells, 2 / reynolds());
  }

  private double[] centreline(double[] solution) {
    return element == Element.Q1P0 ? oseen().centreline(solution) : model().centreline(solution);
  }

  @Override
  Problem assemble(MatrixType type) {
    if (element == Element.Q2Q1) {
      return super.assemble(type);
    }
    requireAssembled(type, "the q1p0 system");
    return oseen().problem();
  }

  @Override
  String title() {
    return String.format(
        Locale.ROOT,
        "%s, %d^2 cells, Reynolds number %.4g",
        element == Element.Q1P0 ? "Oseen flow under a leaky lid" : "Lid-driven cavity",
        cells,
        reynolds());
  }

  @Override
  NonlinearProblem equations(MatrixType type) {
    return model().problem(type);
  }

  @Override
  Options defaults(Problem problem, Options given) {
    if (element == Element.Q1P0 && solver == null) {
      return ProbingStudies.cavityOptions(cells);
    }
    // With no upwinding, multigrid's coarse levels cannot be relaxed in a faster flow.
    return (solver == null ? FlowSolver.DIRECT : solver)
        .options(false)
        .plus(Options.parse(reynolds() > 200 ? "-fieldsplit_0_pc_type lu" : ""));
  }

  @Override
  void describe(double[] solution, Report report) {
    double lowest =
        element == Element.Q1P0
            ? Arrays.stream(centreline(solution)).min().orElseThrow()
            : model().minCentrelineU(solution);
    report.field("minCentrelineU", lowest);
    report.line("Backflow", "the smallest horizontal velocity on the centre line is %.7f", lowest);
  }

  @Override
  List<Chart> charts(double[] solution) {
    return List.of(
        Chart.profile("Up the centre line", "Height", "Horizontal velocity", centreline(solution)));
  }

  @Override
  NodalFields fields(double[] solution) {
    return element == Element.Q1P0 ? oseen().fields(solution) : model().fields(solution);
  }

  @Override
  void resize(int size) {
    cells = size;
  }
}
