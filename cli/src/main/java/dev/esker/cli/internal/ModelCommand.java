package dev.esker.cli.internal;

import dev.esker.backend.Backends;
import dev.esker.bench.internal.SpreadProblem;
import dev.esker.io.MatrixFiles;
import dev.esker.models.internal.problems.NodalFields;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.ProblemPart;
import dev.esker.mpi.Communicator;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that assembles its own system, and can export it. */
abstract class ModelCommand extends SolvingCommand {
  @Option(
      names = "--export",
      paramLabel = "FILE",
      description = "Write the matrix and right-hand side (.mtx or .bin).")
  @Nullable Path export;

  @Option(
      names = "--vtk",
      paramLabel = "FILE.vtk",
      description = "Write the solution's fields for ParaView.")
  @Nullable Path vtk;

  ModelCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  abstract Problem assemble(MatrixType type);

  /** Assembles one rank's rows, if the problem can. */
  ProblemPart assemble(int rank, int ranks) {
    throw Terminal.oneProcessOnly("this problem");
  }

  @Override
  final SpreadProblem spread(Communicator world) {
    if (export != null) {
      terminal.requireOneProcess("--export");
    }
    startAssembly();
    return SpreadProblem.of(world, assemble(world.rank(), world.size()));
  }

  @Override
  boolean usesSolution() {
    return vtk != null || super.usesSolution();
  }

  private void startAssembly() {
    if (vtk != null) {
      VtkFile.checkTarget(vtk);
    }
    terminal.status("Assembling");
    Backends.host().warmUp();
  }

  /**
   * A preset's field split takes a matrix for each block with no copy; anything else wants them
   * joined.
   */
  final MatrixType suiting(Options given, boolean presetSplits) {
    return presetSplits && export == null && !given.has("pc_type")
        ? MatrixType.NEST
        : MatrixType.AIJ;
  }

  abstract NodalFields fields(double[] solution);

  @Override
  final void writeFields(double[] solution, List<Path> written) {
    if (vtk != null) {
      VtkFile.write(vtk, fields(solution));
      written.add(vtk);
    }
  }

  @Override
  final Problem problem(MatrixType type, List<Path> written) {
    if (export != null) {
      MatrixFiles.checkMatrixTarget(export);
    }
    startAssembly();
    Problem problem = assemble(type);
    if (export != null) {
      terminal.status("Exporting");
      written.addAll(MatrixFiles.write(export, problem.matrix(), problem.rightHandSide()));
    }
    return problem;
  }
}
