package dev.esker.solvers.hierarchical;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Coordinates;
import dev.esker.solvers.Structure;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Partitioner;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.solvers.graph.internal.UnionFind;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Groups;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The finest clusters, numbered as the leaves of a tree in which a node of k leaves has k / 2 on
 * its left.
 */
final class Clusters {
  /** A coupling belongs to a line if it is at least this share of its row's strongest. */
  private static final double STRONG = 0.7;

  private static final int MOST_HUBS = 20;

  final Groups unknowns;

  /** Which clusters touch, each itself included. */
  final Csr graph;

  /**
   * Unknowns that touch a large part of the matrix, and so would make all clusters neighbours.
   * Their couplings are left out, which costs a Krylov method two steps for each.
   */
  final BitSet hubs = new BitSet();

  Clusters(Csr a, Structure structure, Hierarchical method) {
    int n = a.rows();
    double limit = Math.max(10 * Math.sqrt(n), 4.0 * a.entries() / Math.max(n, 1));
    IntStream.range(0, n)
        .filter(row -> a.rowStart()[row + 1] - a.rowStart()[row] > limit)
        .limit(MOST_HUBS)
        .forEach(hubs::set);
    Csr pattern = withoutHubs(Patterns.symmetrised(a));
    Groups lines = lines(pattern, structure, method);
    int count =
        Math.clamp(Math.round((double) n / method.clusterSize), 1, Math.max(lines.count(), 1));
    Coordinates coordinates =
        method.partition == Hierarchical.Partition.GRAPH
            ? null
            // With edge elements, the coordinates are those of the vertices and not of the
            // unknowns.
            : structure
                .coordinates()
                .filter(_ -> structure.discreteGradient().isEmpty())
                .map(Supplier::get)
                .orElse(null);
    if (coordinates == null && method.partition == Hierarchical.Partition.COORDINATES) {
      throw new InvalidInputException("this problem gives no coordinates to partition by");
    }
    int[] clusterOfLine =
        (coordinates == null
                ? Partitioner.partition(Graph.of(pattern, lines), count)
                : CoordinateBisection.partition(coordinates, lines, count))
            .groupOf();
    unknowns =
        new Groups(IntStream.of(lines.groupOf()).map(line -> clusterOfLine[line]).toArray(), count);
    graph = Patterns.quotient(pattern, unknowns);
  }

  private Csr withoutHubs(Csr a) {
    if (hubs.isEmpty()) {
      return a;
    }
    CsrBuilder rest = Csr.builder(a.rows(), a.rows());
    for (int row = 0; row < a.rows(); row++) {
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        if (keeps(row, a.columnIndex()[k])) {
          rest.add(row, a.columnIndex()[k], a.values()[k]);
        }
      }
    }
    return rest.build();
  }

  boolean keeps(int row, int column) {
    return row == column || !(hubs.get(row) || hubs.get(column));
  }

  private static Groups lines(Csr a, Structure structure, Hierarchical method) {
    int[] given =
        method.lines == Hierarchical.Lines.AUTO
            ? structure.lines().map(Supplier::get).orElse(null)
            : null;
    if (given != null) {
      if (given.length != a.rows()) {
        throw new InvalidInputException(
            "the lines are given for " + given.length + " unknowns, but there are " + a.rows());
      }
      Map<Integer, Integer> first = new HashMap<>();
      return Groups.byLabel(
          IntStream.range(0, given.length)
              .map(row -> first.computeIfAbsent(given[row], _ -> row))
              .toArray());
    }
    var sets = new UnionFind(a.rows());
    int side = structure.blockSize();
    int[] node =
        side > 1
            ? IntStream.range(0, a.rows()).map(row -> row - row % side).toArray()
            : Patterns.firstEqualRow(a);
    for (int row = 0; row < node.length; row++) {
      sets.join(row, node[row], Math.max(side, method.clusterSize));
    }
    for (int row = 0; method.lines != Hierarchical.Lines.NONE && row < node.length; row++) {
      joinAlongLine(a, row, sets, 2 * method.clusterSize);
    }
    return Groups.byLabel(IntStream.range(0, node.length).map(sets::find).toArray());
  }

  /**
   * A row lies on a line if at most two of its couplings, against the diagonal's sign, are strong.
   */
  private static void joinAlongLine(Csr a, int row, UnionFind sets, int longest) {
    double sign = -Math.signum(a.get(row, row));
    int from = a.rowStart()[row];
    int to = a.rowStart()[row + 1];
    double strongest = 0;
    for (int k = from; k < to; k++) {
      strongest = Math.max(strongest, sign * a.values()[k]);
    }
    double least = STRONG * strongest;
    int strong = 0;
    for (int k = from; k < to; k++) {
      strong += sign * a.values()[k] > least ? 1 : 0;
    }
    for (int k = from; strong <= 2 && k < to; k++) {
      if (sign * a.values()[k] > least) {
        sets.join(row, a.columnIndex()[k], longest);
      }
    }
  }
}
