package dev.esker.cli.internal;

import dev.esker.backend.Backends;
import dev.esker.bench.internal.IceStudies;
import dev.esker.bench.internal.MatrixFreeStudy;
import dev.esker.bench.internal.ProbingStudies;
import dev.esker.bench.internal.SchwarzStudy;
import dev.esker.bench.internal.SinkerStudies;
import dev.esker.bench.internal.Table;
import dev.esker.error.InvalidInputException;
import dev.esker.mpi.Communicator;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "bench", description = "Repeat a published experiment on the CPU.")
final class BenchCommand implements IntSupplier {
  enum Study {
    STOKES_SIZES,
    STOKES_DROP,
    STOKES_INCLUSIONS,
    STOKES_SCHWARZ,
    MATRIX_FREE,
    PROBING_CAVITY,
    PROBING_BEAM,
    ICE_TOLERANCES,
    ICE_SOLVERS;

    boolean takesSeveralMeshes() {
      return this != STOKES_DROP && this != STOKES_INCLUSIONS && this != MATRIX_FREE;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final Terminal terminal;

  @Parameters(paramLabel = "STUDY", description = "${COMPLETION-CANDIDATES}; see docs/commands.md.")
  Study study = Study.STOKES_SIZES;

  @Option(
      names = "--cells",
      split = ",",
      paramLabel = "N",
      description = "The mesh, or the meshes of a study of sizes.")
  List<Integer> cells = new ArrayList<>();

  @Option(names = "--plot", paramLabel = "FILE.png", description = "Draw the times.")
  @Nullable Path plot;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  BenchCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public int getAsInt() {
    if (plot != null) {
      Plot.checkTarget(plot);
    }
    if (!study.takesSeveralMeshes() && cells.size() > 1) {
      throw new InvalidInputException(study + " takes one number for --cells");
    }
    if (study != Study.STOKES_SCHWARZ) {
      terminal.requireOneProcess("bench " + study);
    }
    Backends.host().warmUp();
    Communicator world = terminal.world();
    var report = new TableReport(terminal, json, world == null || world.rank() == 0 ? plot : null);
    Consumer<String> lines = report.lines();
    int mesh = cells.isEmpty() ? 16 : cells.getFirst();
    Table table =
        switch (study) {
          case STOKES_SIZES -> SinkerStudies.sizes(cells.isEmpty() ? List.of(8, 16) : cells, lines);
          case STOKES_DROP -> SinkerStudies.dropTolerances(mesh, lines);
          case STOKES_INCLUSIONS -> SinkerStudies.inclusions(mesh, lines);
          case STOKES_SCHWARZ ->
              SchwarzStudy.run(cells.isEmpty() ? List.of(8, 16) : cells, world, lines);
          case PROBING_CAVITY ->
              ProbingStudies.cavity(cells.isEmpty() ? List.of(16, 32, 64, 128) : cells, lines);
          case PROBING_BEAM ->
              ProbingStudies.beam(
                  cells.isEmpty() ? ProbingStudies.BEAMS.subList(0, 2) : cells, lines);
          case ICE_TOLERANCES ->
              IceStudies.tolerances(
                  cells.isEmpty() ? IceStudies.MESHES.subList(0, 3) : cells, lines);
          case ICE_SOLVERS ->
              IceStudies.solvers(cells.isEmpty() ? IceStudies.MESHES.subList(0, 3) : cells, lines);
          case MATRIX_FREE -> MatrixFreeStudy.products(cells.isEmpty() ? 60 : mesh, lines);
        };
    report.finish(study.toString(), table);
    return 0;
  }
}
