package dev.esker.solvers;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.testing.TestMatrices;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Systems with known solutions, of the kinds that users' bug reports describe, on an n x n grid.
 */
final class HardSystems {
  private HardSystems() {}

  /** A system, its solution, and the field of each unknown. */
  static final class Case {
    final Csr a;
    final double[] x;
    final double[] b;
    final int[] fieldOf;

    Case(Csr a, double[] x, int[] fieldOf) {
      this.a = a;
      this.x = x;
      this.b = TestMatrices.multiply(a, x);
      this.fieldOf = fieldOf;
    }

    Case(Csr a, double[] x) {
      this(a, x, new int[x.length]);
    }

    /** Returns the relative error of the worst field. */
    double error(double[] found) {
      double worst = 0;
      for (int field : IntStream.of(fieldOf).distinct().toArray()) {
        int[] own = IntStream.range(0, x.length).filter(i -> fieldOf[i] == field).toArray();
        double error = IntStream.of(own).mapToDouble(i -> Math.pow(found[i] - x[i], 2)).sum();
        worst =
            Math.max(
                worst, Math.sqrt(error / IntStream.of(own).mapToDouble(i -> x[i] * x[i]).sum()));
      }
      return worst;
    }
  }

  /** Returns 2 plus a few long waves. */
  static double[] smooth(int n, int seed) {
    double[] k = new Random(seed).doubles(4, -7, 7).toArray();
    return IntStream.range(0, n * n)
        .mapToDouble(
            i ->
                2
                    + Math.sin((k[0] * (i % n) + k[1] * Math.floorDiv(i, n)) / n)
                    + 0.5 * Math.cos((k[2] * (i % n) + k[3] * Math.floorDiv(i, n)) / n))
        .toArray();
  }

  /**
   * Returns the Laplacian of the grid's graph, with conductances from a source; 0 removes a bond.
   */
  static Csr network(int n, DoubleSupplier conductance) {
    CsrBuilder a = Csr.builder(n * n, n * n);
    for (int i = 0; i < n * n; i++) {
      for (int j : new int[] {i % n + 1 < n ? i + 1 : -1, i + n < n * n ? i + n : -1}) {
        double c = j < 0 ? 0 : conductance.getAsDouble();
        if (c != 0) {
          a.add(i, i, c).add(j, j, c).add(i, j, -c).add(j, i, -c);
        }
      }
    }
    return a.build();
  }

  static Csr diagonal(int size, IntToDoubleFunction entry) {
    return Csr.ofDiagonal(IntStream.range(0, size).mapToDouble(entry).toArray());
  }

  private static boolean isOnTwoSides(int i, int n) {
    return i < n || i >= n * n - n;
  }

  /** An indefinite matrix that looks fit for CG and AMG: most of its rows are a Laplacian's. */
  static Csr partlyIndefinite(int n) {
    return TestMatrices.grid(n, n, 0).plus(-1, diagonal(n * n, i -> i < 0.4 * n * n ? 0.9 : 0));
  }

  /** Boundary values by a huge diagonal. */
  static Case penalty(int n, double penalty) {
    return new Case(
        network(n, () -> 1).plus(1, diagonal(n * n, i -> isOnTwoSides(i, n) ? penalty : 0)),
        smooth(n, 1));
  }

  /** Rows of the identity beside equations of another size. */
  static Case unitRows(int n, double conductance) {
    var random = new Random(1);
    Csr inside =
        diagonal(n * n, i -> isOnTwoSides(i, n) ? 0 : conductance)
            .times(network(n, () -> Math.exp(random.nextGaussian())));
    return new Case(inside.plus(1, diagonal(n * n, i -> isOnTwoSides(i, n) ? 1 : 0)), smooth(n, 2));
  }

  /** Two fields that diffuse and exchange; the first is measured in a unit of this size. */
  static Case twoFields(int n, double unit) {
    var random = new Random(2);
    Csr exchange = diagonal(n * n, _ -> 1e-3);
    Csr rough =
        network(n, () -> Math.exp(random.nextGaussian()))
            .plus(1, diagonal(n * n, i -> isOnTwoSides(i, n) ? 1 : 0));
    return new Case(
        Csr.ofBlocks(
            new Csr[] {TestMatrices.grid(n, n, 0).plus(1, exchange), exchange.scaled(-unit)},
            new Csr[] {exchange.scaled(-1 / unit), rough.plus(1, exchange)}),
        DoubleStream.concat(
                DoubleStream.of(smooth(n, 3)).map(value -> unit * value),
                DoubleStream.of(smooth(n, 4)))
            .toArray(),
        IntStream.range(0, 2 * n * n).map(i -> i / (n * n)).toArray());
  }

  /** Darcy flow in mixed form: a flux on each bond, and a pressure at each node. */
  static Case darcy(int n) {
    int nodes = n * n;
    CsrBuilder gradient = Csr.builder(2 * nodes, nodes);
    for (int i = 0; i < nodes; i++) {
      gradient.add(i, i, 1).add(nodes + i, i, 1);
      if (i % n + 1 < n) {
        gradient.add(i, i + 1, -1);
      }
      if (i + n < nodes) {
        gradient.add(nodes + i, i + n, -1);
      }
    }
    Csr g = gradient.build();
    return new Case(
        Csr.ofBlocks(
            new Csr[] {diagonal(2 * nodes, i -> 1 + i % 3), g},
            new Csr[] {g.transpose(), Csr.builder(nodes, nodes).build()}),
        IntStream.range(0, 3)
            .mapToObj(seed -> smooth(n, seed))
            .flatMapToDouble(DoubleStream::of)
            .toArray(),
        IntStream.range(0, 3 * nodes).map(i -> i / (2 * nodes)).toArray());
  }
}
