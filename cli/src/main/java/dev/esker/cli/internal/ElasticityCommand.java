package dev.esker.cli.internal;

import dev.esker.models.Inclusions;
import dev.esker.models.Sinkers;
import dev.esker.solvers.options.Options;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "elasticity",
    description = "Solve mixed elasticity with nearly incompressible spheres.",
    sortOptions = false)
final class ElasticityCommand extends SinkerCommand {
  @Option(
      names = "--compression",
      description =
          "Squeeze the cube along x, with no gravity and by default one sphere of radius 0.25.")
  boolean compression;

  ElasticityCommand(Terminal terminal, Options options) {
    super(terminal, options, "displacement");
  }

  private Inclusions spheres() {
    return compression && count == null
        ? Inclusions.central(radius == null ? 0.25 : radius)
        : inclusions();
  }

  @Override
  Sinkers sinkers() {
    return compression
        ? Sinkers.compression(cells, spheres(), contrast)
        : Sinkers.elasticity(cells, spheres(), contrast);
  }

  @Override
  String title() {
    return String.format(
        Locale.ROOT,
        "Elasticity%s, %d^3 cells, %d inclusions of lambda %.3g",
        compression ? " in compression" : "",
        cells,
        spheres().count(),
        contrast);
  }
}
