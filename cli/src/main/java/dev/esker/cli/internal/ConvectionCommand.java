package dev.esker.cli.internal;

import dev.esker.models.Convection;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "convection",
    description = "Solve Boussinesq flow in a box that is heated from one side.",
    sortOptions = false)
final class ConvectionCommand extends ModelCommand<Convection> {
  @Option(
      names = "--cells",
      paramLabel = "N",
      description = "Cells along an edge (default: 32, or 8 in 3D).")
  @Nullable Integer cells;

  @Option(
      names = "--rayleigh",
      paramLabel = "RA",
      description = "The Rayleigh number (default: 1000).")
  double rayleigh = 1000;

  @Option(
      names = "--prandtl",
      paramLabel = "PR",
      description = "The Prandtl number (default: 0.71).")
  double prandtl = 0.71;

  @Option(names = "--dimension", paramLabel = "D", description = "2 (default) or 3.")
  int dimension = 2;

  @Option(
      names = "--solver",
      paramLabel = "NAME",
      converter = PresetNames.OfFlows.class,
      completionCandidates = PresetNames.OfFlows.class,
      description = "${COMPLETION-CANDIDATES} (default: direct in 2D, pcd in 3D).")
  @Nullable String solver;

  ConvectionCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  private int cells() {
    return cells != null ? cells : dimension == 3 ? 8 : 32;
  }

  @Override
  Convection newModel() {
    Convection model = Convection.of(dimension, cells(), rayleigh, prandtl);
    return solver == null ? model : model.preset(solver);
  }

  @Override
  String title() {
    return String.format(
        Locale.ROOT,
        "Convection, %d^%d cells, Rayleigh number %.4g, Prandtl number %.3g",
        cells(),
        dimension,
        rayleigh,
        prandtl);
  }

  @Override
  void describe(double[] solution, Report report) {
    double largest = addResults(solution, report).get("maxCentrelineU");
    report.line("Flow", "the largest horizontal velocity on the centre line is %.5f", largest);
  }

  @Override
  List<Chart> charts(double[] solution) {
    return List.of(
        Chart.profile(
            "Up the centre line", "Height", "Horizontal velocity", model().profile(solution)));
  }

  @Override
  void setSize(int size) {
    cells = size;
  }
}
