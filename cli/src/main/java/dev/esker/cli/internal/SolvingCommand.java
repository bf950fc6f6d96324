package dev.esker.cli.internal;

import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.bench.internal.Series;
import dev.esker.bench.internal.SpreadProblem;
import dev.esker.bench.internal.Trial;
import dev.esker.error.BackendUnavailableException;
import dev.esker.error.InvalidInputException;
import dev.esker.io.MatrixFiles;
import dev.esker.models.internal.problems.Problem;
import dev.esker.mpi.Communicator;
import dev.esker.mpi.Messages;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Method;
import dev.esker.solvers.options.Options;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags and the steps that every solving command shares. */
abstract class SolvingCommand implements IntSupplier {
  final Terminal terminal;
  private final Options commandLineOptions;

  @Option(
      names = "--backend",
      paramLabel = "NAME",
      description = "auto (default), cpu, cuda or opencl.")
  String backendName = "auto";

  @Option(
      names = "--device",
      paramLabel = "N",
      description = "Which of the back end's devices to use.")
  @Nullable String device;

  @Option(names = "--threads", paramLabel = "N", description = "CPU threads (default: all cores).")
  @Nullable Integer threads;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Option(
      names = "--options-file",
      paramLabel = "FILE",
      description = "Read solver options from a file.")
  @Nullable Path optionsFile;

  @Option(
      names = "--plot",
      paramLabel = "FILE.png",
      description = "Draw the convergence history, and a model's solution.")
  @Nullable Path plot;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Write the solution (.mtx, .txt, .csv, .npy or .bin).")
  @Nullable Path output;

  SolvingCommand(Terminal terminal, Options commandLineOptions) {
    this.terminal = terminal;
    this.commandLineOptions = commandLineOptions;
  }

  /** Returns the report's first line. */
  abstract String title();

  /** Returns the value of {@code -mat_type} where the user gives none. */
  MatrixType defaultMatrixType(Options given) {
    return MatrixType.AIJ;
  }

  /** Returns how the operator is stored in one process. */
  final MatrixType matrixType(Options given) {
    return given.has("mat_type") ? given.matrixType() : defaultMatrixType(given);
  }

  /** Reads or assembles the system. */
  abstract Problem problem(MatrixType type, List<Path> written);

  /** Reads or assembles this rank's rows of it. */
  abstract SpreadProblem spread(Communicator world);

  /** Tells whether anything reads the solution, which the first rank must then gather. */
  boolean usesSolution() {
    return output != null || plot != null;
  }

  static void requireAssembled(MatrixType type, String what) {
    if (type != MatrixType.AIJ) {
      throw new InvalidInputException("option -mat_type: only aij can hold " + what);
    }
  }

  /** Returns the options that apply where the user's are silent. */
  abstract Options defaults(Problem problem, Options given);

  /** Adds what is particular to the problem. */
  void describe(double[] solution, Report report) {}

  /** Returns the charts of the solution, if the problem has any to draw. */
  List<Chart> charts(double[] solution) {
    return List.of();
  }

  /** Writes the files that are particular to the problem, and lists them. */
  void writeFields(double[] solution, List<Path> written) {}

  /** Writes the files that are particular to the command, and lists them. */
  void writeResults(List<Path> written) {}

  /** Refuses flags that do not go together. */
  void checkFlags() {}

  /** Returns the right-hand sides of one run. */
  Series series(Problem problem) {
    return Series.of(List.of(problem.rightHandSide()), new ArrayList<>());
  }

  /** Returns what {@code -o} writes, given the last solution of the latest run. */
  List<double[]> solutions(double[] last) {
    return List.of(last);
  }

  /** Sets the mesh's level or size. */
  void resize(int size) {
    throw new InvalidInputException("--sizes needs a model problem, such as gia or poisson");
  }

  /** Checks and applies the flags, before any long work. Returns the user's solver options. */
  final Options prepare() {
    checkFlags();
    if (output != null) {
      MatrixFiles.checkVectorTarget(output);
    }
    if (plot != null) {
      Plot.checkTarget(plot);
    }
    if (threads != null) {
      Backends.setThreads(threads);
    }
    if (device != null) {
      System.setProperty("esker.cuda.device", device);
      System.setProperty("esker.opencl.device", device);
    }
    return optionsFile == null
        ? commandLineOptions
        : Options.read(optionsFile).plus(commandLineOptions);
  }

  Trial run(Problem problem, Options given, Backend backend) {
    return run(problem, given, backend, series(problem));
  }

  private Trial run(Problem problem, Options given, Backend backend, Series series) {
    terminal.status("Setting up for " + backend.name());
    return new Trial(problem, () -> method(problem, given), backend, series);
  }

  @Override
  public int getAsInt() {
    Options given = prepare();
    Backend backend = backend(given);
    Communicator world = terminal.world();
    Trial trial = world == null ? runAlone(given, backend) : runOnRanks(given, backend, world);
    return trial.result().converged() ? Main.CONVERGED : Main.NOT_CONVERGED;
  }

  private Trial runAlone(Options given, Backend backend) {
    List<Path> written = new ArrayList<>();
    Problem problem = problem(matrixType(given), written);
    Trial trial = run(problem, given, backend);
    finish(
        new TrialReport(trial, problem.rows(), problem.entries(), backend).titled(title()),
        trial,
        solutions(trial.solution()),
        written);
    return trial;
  }

  private Trial runOnRanks(Options given, Backend backend, Communicator world) {
    requireAssembled(given.matrixType(), "a matrix across ranks");
    SpreadProblem spread = spread(world);
    // The rows were copied twice on their way here, and set-up should reuse that room.
    System.gc();
    Problem own = spread.own();
    Trial trial = run(own, given, backend, spread.counting(series(own)));
    Messages messages = spread.messages();
    List<double[]> solutions =
        usesSolution()
            ? solutions(trial.solution()).stream().map(spread::gather).toList()
            : List.of(new double[0]);
    if (world.rank() == 0) {
      Report report =
          new TrialReport(trial, spread.globalRows(), own.entries(), backend).titled(title());
      TrialReport.addRanks(report, world.size(), messages);
      finish(report, trial, solutions, new ArrayList<>());
    }
    return trial;
  }

  final Backend backend(Options given) {
    return switch (backendName) {
      case "auto" ->
          given.matrixType() == MatrixType.MATFREE ? Backends.host() : Backends.accelerator();
      case "cpu", "cuda", "opencl" -> Backends.named(backendName);
      default ->
          throw new InvalidInputException(
              "--backend must be auto, cpu, cuda or opencl, not '" + backendName + "'");
    };
  }

  /** Returns the CPU, and then the back end that was named, or else all that run here. */
  final List<Backend> backends(Options given) {
    Set<Backend> backends = new LinkedHashSet<>(List.of(Backends.host()));
    if (!backendName.equals("auto") || given.matrixType() == MatrixType.MATFREE) {
      backends.add(backend(given));
      return List.copyOf(backends);
    }
    for (String name : Backends.names()) {
      try {
        backends.add(Backends.named(name));
      } catch (BackendUnavailableException e) {
        if (device != null) {
          terminal.err().println("esker: " + Terminal.printable(String.valueOf(e.getMessage())));
        }
      }
    }
    return List.copyOf(backends);
  }

  private static Chart convergence(Trial trial) {
    List<Double> history = trial.result().history();
    double[] steps = IntStream.range(0, history.size()).asDoubleStream().toArray();
    double[] digits = history.stream().mapToDouble(Math::log10).toArray();
    return new Chart(
            "Convergence",
            trial.newton().isPresent() ? "Newton step" : "Iteration",
            "log10 of the relative residual",
            Chart.Scale.WHOLE)
        .line("", steps, digits);
  }

  Method method(Problem problem, Options given) {
    return given
        .withDefaults(defaults(problem, given))
        .toKrylov(problem.structure(), this::print)
        .monitor(terminal::iteration);
  }

  /** Prints a monitor's text, out of the way of JSON. */
  final void print(String text) {
    (json ? terminal.err() : terminal.out()).println(text);
  }

  private void finish(Report report, Trial trial, List<double[]> solutions, List<Path> written) {
    double[] last = solutions.getLast();
    describe(last, report);
    if (output != null
        && solutions.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
      terminal.status("Writing the solution");
      MatrixFiles.writeVectors(output, solutions);
      written.add(output);
    }
    writeFields(last, written);
    writeResults(written);
    if (plot != null) {
      terminal.status("Drawing");
      List<Chart> charts = new ArrayList<>(charts(last));
      charts.add(convergence(trial));
      Plot.write(plot, title(), charts);
      written.add(plot);
    }
    written.forEach(file -> report.line("Wrote", "%s", file));
    report.print(terminal.out(), json);
  }
}
