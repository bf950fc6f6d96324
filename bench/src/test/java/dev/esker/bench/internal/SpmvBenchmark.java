package dev.esker.bench.internal;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.backend.Backends;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.io.MatrixFiles;
import dev.esker.models.Gia;
import dev.esker.models.Inclusions;
import dev.esker.models.Poisson;
import dev.esker.models.Problem;
import dev.esker.models.Sinkers;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.graph.internal.Colouring;
import dev.esker.solvers.relaxation.internal.ColouredMatrix;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * The sparse product's share of STREAM triad bandwidth, counting the bytes of plain double CSR, and
 * the time of a Gauss-Seidel sweep as multigrid stores it. Each matrix is also run with values that
 * never repeat. Given names of those matrices, or of PETSc files, it measures just their products.
 */
@BenchmarkMode(Mode.AverageTime)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
    value = 1,
    jvmArgsAppend = {"--add-modules=jdk.incubator.vector", "-XX:+UseParallelGC", "-Xmx4g"})
public class SpmvBenchmark {
  private static final int TRIAD_LENGTH = 40_000_000;

  @State(Scope.Benchmark)
  public static class Triad {
    final double[] a = new double[TRIAD_LENGTH];
    final double[] b = new double[TRIAD_LENGTH];
    final double[] c = new double[TRIAD_LENGTH];

    @Setup
    public void fill() {
      Arrays.fill(b, 1);
      Arrays.fill(c, 2);
    }
  }

  @State(Scope.Benchmark)
  public static class Product {
    @Param({"poisson", "gia", "stokes", "poisson-varied", "gia-varied", "stokes-varied"})
    String matrix;

    LocalMatrix a;
    LocalVector x;
    LocalVector y;

    @Setup
    public void assemble() {
      Backends.host().warmUp();
      a = LocalMatrix.of(csr(matrix, false));
      x = LocalVector.ones(a.columns());
      y = a.newVector();
    }
  }

  /**
   * A saddle point is relaxed on its first block, so the sweep is compared with that block's
   * product.
   */
  @State(Scope.Benchmark)
  public static class Block {
    @Param({"poisson", "gia", "stokes", "poisson-varied", "gia-varied", "stokes-varied"})
    String matrix;

    @Param({"sweep", "multiply"})
    String step;

    Runnable action;

    @Setup
    public void assemble() {
      Backends.host().warmUp();
      Csr a = csr(matrix, true);
      int side = matrix.startsWith("gia") ? 2 : matrix.startsWith("stokes") ? 3 : 1;
      LocalMatrix plain = LocalMatrix.of(a, side);
      var coloured =
          new ColouredMatrix(
              new MatrixLayout(a).withPrecision(Precision.FLOAT),
              null,
              new Colouring(a, side),
              1,
              false);
      boolean sweep = step.equals("sweep");
      LocalVector b = (sweep ? coloured.matrix() : plain).newVector();
      LocalVector x = (sweep ? coloured.matrix() : plain).newVector();
      b.fill(1);
      action = sweep ? () -> coloured.relax(b, x, false) : () -> plain.apply(b, x);
    }
  }

  private static Csr csr(String name, boolean firstBlock) {
    if (name.endsWith(".bin")) {
      return MatrixFiles.readSystem(Path.of(name)).matrix();
    }
    Problem problem =
        name.startsWith("gia")
            ? Gia.level(6).problem(MatrixType.NEST)
            : name.startsWith("stokes")
                ? Sinkers.stokes(16, Inclusions.three(0.1), 1e4).problem(MatrixType.NEST)
                : Poisson.sevenPoint(128).problem();
    Csr a =
        firstBlock && !name.startsWith("poisson")
            ? problem.operator().block(new int[] {0}, new int[] {0}).assemble()
            : problem.matrix();
    var random = new SplittableRandom(1);
    return name.endsWith("varied")
        ? a.withValues(
            DoubleStream.of(a.values())
                .map(value -> value * random.nextDouble(0.9999, 1.0001))
                .toArray())
        : a;
  }

  @Benchmark
  public void block(Block s) {
    s.action.run();
  }

  @Benchmark
  public void triad(Triad s) {
    Parallel.forRange(TRIAD_LENGTH, TRIAD_LENGTH, (from, to) -> addScaled(s.a, s.b, s.c, from, to));
  }

  private static void addScaled(double[] a, double[] b, double[] c, int from, int to) {
    for (int i = from; i < to; i++) {
      a[i] = b[i] + 3 * c[i];
    }
  }

  @Benchmark
  public void product(Product s) {
    s.a.apply(s.x, s.y);
  }

  public static void main(String[] arguments) throws RunnerException {
    Map<String, Double> seconds = new LinkedHashMap<>();
    var options = new OptionsBuilder().include(SpmvBenchmark.class.getName());
    if (arguments.length > 0) {
      options.exclude("block$").param("matrix", arguments);
    }
    for (RunResult run : new Runner(options.build()).run()) {
      seconds.put(
          Objects.toString(run.getParams().getParam("matrix"), "triad")
              + Objects.toString(run.getParams().getParam("step"), ""),
          run.getPrimaryResult().getScore());
    }
    double triad = 3.0 * Double.BYTES * TRIAD_LENGTH / seconds.remove("triad");
    System.out.printf(
        Locale.ROOT, "%nSTREAM triad: %.1f GB/s on %d threads%n", triad / 1e9, Backends.threads());
    for (String name :
        seconds.keySet().stream().filter(key -> !key.matches(".*(sweep|multiply)")).toList()) {
      Csr a = csr(name, false);
      double rate = (12.0 * a.entries() + 20.0 * a.rows()) / seconds.get(name);
      System.out.printf(
          Locale.ROOT,
          "%-15s %6.1f ms %4.0f%% of triad%s%n",
          name,
          1e3 * seconds.get(name),
          100 * rate / triad,
          arguments.length > 0
              ? ""
              : String.format(
                  Locale.ROOT,
                  "; a sweep takes %.2f products",
                  seconds.get(name + "sweep") / seconds.get(name + "multiply")));
    }
  }
}
