package dev.esker.solvers.hierarchical;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.dense.internal.DenseAlgebra;
import dev.esker.solvers.dense.internal.TileProduct;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.Log;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.probing.ColumnColouring;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Factorises level by level, and substitutes forwards and back: Algorithms 1 and 2 of Chen et al.
 */
final class HierarchicalSolver extends AbstractSolver {
  private static final String NAME = "hierarchical";

  /**
   * So many clusters are finished before the next are begun, which bounds the fill that is held.
   */
  private static final int CHUNK = 512;

  /** A smaller matrix is factorised before the SIMD kernel would have been compiled. */
  private static final int SIMD_ROWS = 2000;

  /** How often, and by how much, the tolerance is lowered when a block loses definiteness. */
  private static final int RETRIES = 3;

  private static final double TIGHTENING = 30;

  private final Hierarchical method;
  private final List<Wave> waves = new ArrayList<>();
  private final List<String> levels = new ArrayList<>();
  private @Nullable Clusters clusters;
  private @Nullable LocalVector scaling;
  private @Nullable LocalVector y;
  private FactorSize size = new FactorSize(0, 0);
  private double sign = 1;
  private int repairedBlocks;

  /** The method, with the tolerance at which the factor was made. */
  private Hierarchical used;

  HierarchicalSolver(Hierarchical method) {
    this.method = method;
    used = method;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    Csr a =
        Require.symmetric(matrixOf(preconditionFrom, NAME).csr(), "the hierarchical solver", "lu");
    double[] scale = unitDiagonalScaling(a);
    clusters =
        clusters != null ? clusters : new Clusters(a, Structure.of(preconditionFrom), method);
    List<double[]> smooth = smoothVectors(Structure.of(preconditionFrom), scale);
    var algebra = new DenseAlgebra(a.rows() < SIMD_ROWS ? TileProduct.SCALAR : TileProduct.best());
    // The comparison without deferred compression must keep the tolerance that it was given.
    int retries = method.deferred && method.tolerance > 0 ? RETRIES : 0;
    used = method;
    while (!factorise(
        finest(a, scale, smooth.stream().map(double[]::clone).toList(), clusters, algebra),
        algebra,
        retries-- == 0)) {
      used = used.tolerance(used.tolerance / TIGHTENING);
    }
    scaling = resources.add(LocalVector.of(scale));
    y = resources.add(LocalVector.zeros(a.rows()));
    long entries = waves.stream().mapToLong(Wave::entries).sum();
    size = new FactorSize(entries, 2.0 * entries / Math.max(a.entries() - a.rows(), 1));
    if (!recovery().isEmpty()) {
      Log.warning("In the hierarchical solver" + recovery());
    }
  }

  /**
   * Returns whether it finished. Unless it is the last attempt, it gives up when a block loses
   * definiteness.
   */
  private boolean factorise(ClusterMatrix finest, DenseAlgebra algebra, boolean last) {
    // The old factor goes first, so that there need not be room for two.
    resources.close();
    waves.clear();
    levels.clear();
    repairedBlocks = 0;
    ClusterMatrix matrix = finest;
    int[] firstLeaf = IntStream.rangeClosed(0, matrix.count()).toArray();
    while (eliminateLevel(matrix, algebra) > 0 && (last || repairedBlocks == 0)) {
      Groups parents = parents(matrix, firstLeaf);
      int[] children = firstLeaf;
      firstLeaf = IntStream.of(parents.start()).map(child -> children[child]).toArray();
      matrix = matrix.merge(parents);
    }
    return last || repairedBlocks == 0;
  }

  private double[] unitDiagonalScaling(Csr a) {
    double[] diagonal = Require.definiteDiagonal(a.diagonal(), "the hierarchical solver");
    sign = diagonal.length == 0 ? 1 : Math.signum(diagonal[0]);
    Arrays.setAll(diagonal, row -> 1 / Math.sqrt(sign * diagonal[row]));
    return diagonal;
  }

  private static List<double[]> smoothVectors(Structure structure, double[] scale) {
    NullSpace space =
        structure
            .nearNullSpace()
            .map(Supplier::get)
            .orElseGet(() -> NullSpace.translations(structure.blockSize()));
    return IntStream.range(0, space.dimension())
        .mapToObj(
            k -> {
              double[] vector = space.vector(k, scale.length);
              Arrays.setAll(vector, row -> vector[row] / scale[row]);
              return vector;
            })
        .toList();
  }

  private ClusterMatrix finest(
      Csr a, double[] scale, List<double[]> smooth, Clusters leaves, DenseAlgebra algebra) {
    int[] clusterOf = leaves.unknowns.groupOf();
    int[] start = leaves.unknowns.start();
    int[] members = leaves.unknowns.members();
    int[] place = Counts.positions(members, members.length, "unknown");
    int[][] positions =
        IntStream.range(0, leaves.unknowns.count())
            .mapToObj(leaves.unknowns::members)
            .toArray(int[][]::new);
    return new ClusterMatrix(
        leaves.graph,
        positions,
        smooth,
        algebra,
        (i, j, block) -> {
          for (int own = 0; own < block.rows; own++) {
            int row = members[start[i] + own];
            for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
              int column = a.columnIndex()[k];
              if (clusterOf[column] == j && leaves.keeps(row, column)) {
                block.values[own * block.columns + place[column] - start[j]] =
                    sign * scale[row] * a.values()[k] * scale[column];
              }
            }
          }
        });
  }

  /** Eliminates each cluster's fine unknowns, and returns the number of coarse ones. */
  private int eliminateLevel(ClusterMatrix matrix, DenseAlgebra algebra) {
    int before = IntStream.range(0, matrix.count()).map(matrix::size).sum();
    int[] colourOf = ColumnColouring.greedy().colour(matrix.near);
    int colours = IntStream.of(colourOf).max().orElse(0) + 1;
    var schedule =
        new Groups(
            IntStream.range(0, colourOf.length)
                .map(s -> matrix.size(s) == 0 ? -1 : s / CHUNK * colours + colourOf[s])
                .toArray(),
            Math.ceilDiv(colourOf.length, CHUNK) * colours);
    for (int wave = 0; wave < schedule.count(); wave++) {
      int[] members = schedule.members(wave);
      Elimination[] steps = new Elimination[members.length];
      Parallel.run(
          members.length, k -> steps[k] = new Elimination(matrix, members[k], used, algebra));
      if (steps.length > 0) {
        waves.add(new Wave(List.of(steps), operator().rows(), resources));
      }
      for (Elimination step : steps) {
        repairedBlocks += step.lostDefiniteness ? 1 : 0;
        algebra.free(step.transform, step.coupling);
      }
    }
    var ranks = IntStream.range(0, matrix.count()).map(matrix::size).summaryStatistics();
    levels.add(
        String.format(
            Locale.ROOT,
            "level %d: %d unknowns in %d clusters, mean rank %.1f, largest %d\n",
            levels.size(),
            before,
            matrix.count(),
            ranks.getAverage(),
            ranks.getMax()));
    return (int) ranks.getSum();
  }

  /**
   * Climbs the partition's tree: joins every pair of siblings, and more while they fit in a
   * cluster.
   */
  private Groups parents(ClusterMatrix matrix, int[] firstLeaf) {
    int[] parentOf = new int[matrix.count()];
    return new Groups(parentOf, number(matrix, firstLeaf, 0, parentOf.length, parentOf, 0));
  }

  /**
   * Numbers the parents of the clusters {@code [from, to)}, which make a subtree; returns the next
   * number.
   */
  private int number(
      ClusterMatrix matrix, int[] firstLeaf, int from, int to, int[] parentOf, int next) {
    if (to - from <= 2 || IntStream.range(from, to).map(matrix::size).sum() <= method.clusterSize) {
      Arrays.fill(parentOf, from, to, next);
      return next + 1;
    }
    int middle = Arrays.binarySearch(firstLeaf, (firstLeaf[from] + firstLeaf[to]) / 2);
    return number(
        matrix,
        firstLeaf,
        middle,
        to,
        parentOf,
        number(matrix, firstLeaf, from, middle, parentOf, next));
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    requireNonNull(y).convertFrom(1, b);
    y.multiplyEntries(requireNonNull(scaling), y);
    for (int i = 0; i < waves.size(); i++) {
      waves.get(i).forward(y);
    }
    for (int i = waves.size() - 1; i >= 0; i--) {
      waves.get(i).backward(y);
    }
    y.multiplyEntries(scaling, y);
    x.local().convertFrom(sign, y);
  }

  @Override
  protected boolean isCostly() {
    return true;
  }

  @Override
  public Optional<FactorSize> factorSize() {
    return Optional.of(size);
  }

  @Override
  public String name() {
    return NAME;
  }

  private String recovery() {
    String lowered =
        used.tolerance == method.tolerance
            ? ""
            : String.format(
                Locale.ROOT,
                ", a block lost definiteness, so the tolerance was lowered to %.2g",
                used.tolerance);
    return lowered
        + (repairedBlocks == 0
            ? ""
            : ", " + repairedBlocks + " of the blocks were indefinite and had pivots replaced");
  }

  @Override
  public String view() {
    int hubs = requireNonNull(clusters).hubs.cardinality();
    return String.format(
            Locale.ROOT,
            "%s: tolerance %.3g, %s deferred compression, %d entries%s%s\n",
            NAME,
            method.tolerance,
            method.deferred ? "with" : "without",
            size.entries(),
            recovery(),
            hubs == 0 ? "" : ", " + hubs + " dense rows left out")
        + String.join("", levels).indent(2);
  }
}
