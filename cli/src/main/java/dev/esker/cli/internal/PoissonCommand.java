package dev.esker.cli.internal;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.problems.HighOrderPoisson;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.Poisson;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.ProblemPart;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "poisson",
    description = "Solve Poisson's equation on a cube, by the 7-point stencil or by Qk elements.",
    sortOptions = false)
final class PoissonCommand extends ModelCommand {
  @Option(
      names = {"--size", "--cells"},
      paramLabel = "N",
      description =
          "Interior points along an edge (default: 64); with --degree, cells (default: 8).")
  @Nullable Integer size;

  @Option(
      names = "--degree",
      paramLabel = "K",
      description = "Use finite elements of this degree, 1 to 6.")
  @Nullable Integer degree;

  @Option(
      names = "--anisotropy",
      paramLabel = "KZ|KY,KZ",
      split = ",",
      description = "The stencil's conductivity along z, or along y and z (default: 1).")
  List<Double> anisotropy = new ArrayList<>();

  @Option(
      names = "--jump",
      paramLabel = "C",
      description = "Its factor on every other block of a checkerboard (default: 1).")
  double jump = 1;

  @Option(
      names = "--blocks",
      paramLabel = "K",
      description = "Those blocks along an edge (default: 2).")
  int blocks = 2;

  @Option(
      names = "--peclet",
      paramLabel = "PE",
      description = "Add upwind convection by a recirculating flow (default: 0).")
  double peclet;

  PoissonCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  private int size() {
    return size != null ? size : degree == null ? 64 : 8;
  }

  private Poisson stencil() {
    return Poisson.sevenPoint(size())
        .anisotropy(
            anisotropy.size() == 2 ? anisotropy.getFirst() : 1,
            anisotropy.isEmpty() ? 1 : anisotropy.getLast())
        .jump(jump, blocks)
        .convection(peclet);
  }

  @Override
  void checkFlags() {
    if (anisotropy.size() > 2) {
      throw new InvalidInputException("--anisotropy takes one or two numbers");
    }
    if (degree != null && (!anisotropy.isEmpty() || jump != 1 || peclet != 0)) {
      throw new InvalidInputException(
          "--anisotropy, --jump and --peclet are for the stencil, not for --degree");
    }
  }

  @Override
  String title() {
    return "Poisson's equation, "
        + size()
        + (degree == null ? "^3 points" : "^3 cells of degree " + degree);
  }

  @Override
  Problem assemble(MatrixType type) {
    if (degree != null) {
      return HighOrderPoisson.of(size(), degree).problem(type);
    }
    requireAssembled(type, "the 7-point stencil; add --degree");
    return stencil().problem();
  }

  @Override
  ProblemPart assemble(int rank, int ranks) {
    if (degree != null) {
      terminal.requireOneProcess("--degree");
    }
    return stencil().part(rank, ranks);
  }

  @Override
  Options defaults(Problem problem, Options given) {
    if (peclet != 0) {
      return Options.parse("-ksp_type gcr -pc_type gamg -pc_gamg_type pairwise");
    }
    return Options.parse(
        "-ksp_type cg -pc_type " + (degree == null || degree == 1 ? "gamg" : "patch"));
  }

  @Override
  List<Chart> charts(double[] solution) {
    int n = size();
    double[] line = new double[n + 2];
    if (degree == null) {
      System.arraycopy(solution, (n / 2 * n + n / 2) * n, line, 1, n);
    } else {
      line = HighOrderPoisson.of(n, degree).centreline(solution);
    }
    return List.of(Chart.profile("Solution through the middle", "x", "u", line));
  }

  @Override
  NodalFields fields(double[] solution) {
    return degree == null
        ? stencil().fields(solution)
        : HighOrderPoisson.of(size(), degree).fields(solution);
  }

  @Override
  void resize(int points) {
    size = points;
  }
}
