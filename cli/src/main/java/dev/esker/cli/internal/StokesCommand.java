package dev.esker.cli.internal;

import dev.esker.models.Sinkers;
import dev.esker.solvers.options.Options;
import java.util.Locale;
import picocli.CommandLine.Command;

@Command(
    name = "stokes",
    description = "Solve Stokes flow around sinking, viscous spheres.",
    sortOptions = false)
final class StokesCommand extends SinkerCommand {
  StokesCommand(Terminal terminal, Options options) {
    super(terminal, options, "velocity");
  }

  @Override
  Sinkers sinkers() {
    return Sinkers.stokes(cells, inclusions(), contrast);
  }

  @Override
  String title() {
    return String.format(
        Locale.ROOT,
        "Stokes flow, %d^3 cells, %d inclusions of viscosity %.3g",
        cells,
        inclusions().count(),
        contrast);
  }
}
