package dev.esker.cli.internal;

import dev.esker.bench.internal.IceStudies;
import dev.esker.models.internal.problems.Ice;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.NonlinearProblem;
import dev.esker.models.internal.problems.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "ice",
    description = "Solve the first-order Stokes equations of an ice sheet.",
    sortOptions = false)
final class IceCommand extends NonlinearCommand {
  @Option(
      names = "--experiment",
      paramLabel = "NAME",
      description = "A (default) or C of ISMIP-HOM, or shelf.")
  Ice.Experiment experiment = Ice.Experiment.A;

  @Option(
      names = "--length",
      paramLabel = "KM",
      description = "The side of the square (default: 40, or 1920 for shelf).")
  @Nullable Double length;

  @Option(names = "--cells", paramLabel = "N", description = "Cells along a side (default: 32).")
  int cells = 32;

  @Option(
      names = "--layers",
      paramLabel = "K",
      description = "Cells through the thickness (default: 8).")
  int layers = IceStudies.LAYERS;

  IceCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  private double length() {
    return length != null
        ? length
        : experiment == Ice.Experiment.SHELF ? IceStudies.SHELF_KILOMETRES : 40;
  }

  private Ice model() {
    return Ice.of(experiment, length(), cells, layers);
  }

  @Override
  String title() {
    return String.format(
        Locale.ROOT,
        "%s, %.4g km, %d^2 x %d cells",
        experiment == Ice.Experiment.SHELF ? "Ice shelf" : "ISMIP-HOM " + experiment,
        length(),
        cells,
        layers);
  }

  @Override
  NonlinearProblem equations(MatrixType type) {
    requireAssembled(type, "the ice sheet's Jacobian");
    return model().problem();
  }

  @Override
  Options defaults(Problem problem, Options given) {
    return IceStudies.options();
  }

  @Override
  void describe(double[] solution, Report report) {
    double fastest = model().maxSurfaceSpeed(solution);
    report.field("maxSurfaceSpeed", fastest);
    report.line("Surface", "the largest velocity along x is %.2f m a year", fastest);
  }

  @Override
  List<Chart> charts(double[] solution) {
    return List.of(
        Chart.profile(
            "Along the surface",
            "x over the length",
            "Velocity along x (m a year)",
            model().surfaceProfile(solution)));
  }

  @Override
  NodalFields fields(double[] solution) {
    return model().fields(solution);
  }

  @Override
  void resize(int size) {
    cells = size;
  }
}
