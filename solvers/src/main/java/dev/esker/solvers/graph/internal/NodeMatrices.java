package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.EntryArrays;
import dev.esker.sparse.internal.Parallel;
import dev.esker.sparse.internal.RowSum;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Matrices with one entry for each block that joins two nodes of {@code side} unknowns. */
public final class NodeMatrices {
  private final Csr a;
  private final int side;
  private final double @Nullable [] inverseDiagonal;
  private final int[] nodeOf;
  private final int[] start;

  private NodeMatrices(Csr a, int side, double @Nullable [] inverseDiagonal) {
    this.a = a;
    this.side = side;
    this.inverseDiagonal = inverseDiagonal;
    start = new int[a.rows() / side + 1];
    nodeOf = new int[a.rows()];
    for (int node = 0; node + 1 < start.length; node++) {
      Arrays.fill(nodeOf, node * side, (node + 1) * side, node);
    }
  }

  public static Csr traces(Csr a, int side) {
    return new NodeMatrices(a, side, null).assemble();
  }

  /** Returns the Frobenius norm of each block, after scaling the diagonal to 1. */
  public static Csr norms(Csr a, int side, double[] diagonal) {
    double[] inverse = new double[diagonal.length];
    for (int row = 0; row < inverse.length; row++) {
      inverse[row] = 1 / Math.abs(diagonal[row]);
    }
    return new NodeMatrices(a, side, inverse).assemble();
  }

  private Csr assemble() {
    int nodes = start.length - 1;
    forEachNode((list, node) -> start[node + 1] = list.find(node));
    var entries = new EntryArrays(Counts.accumulate(start));
    forEachNode(
        (list, node) -> {
          int count = list.find(node);
          System.arraycopy(list.nodes, 0, entries.columnIndex, start[node], count);
          fill(node, entries);
        });
    return Csr.wrap(nodes, nodes, start, entries.columnIndex, entries.values);
  }

  private void forEachNode(ObjIntConsumer<Neighbours> action) {
    Parallel.forRange(
        start.length - 1,
        a.entries(),
        (from, to) -> {
          var list = new Neighbours();
          for (int node = from; node < to; node++) {
            action.accept(list, node);
          }
        });
  }

  private void fill(int node, EntryArrays entries) {
    for (int row = node * side; row != (node + 1) * side; row++) {
      addRow(row, node, entries.columnIndex, entries.values);
    }
    for (int k = start[node]; inverseDiagonal != null && k != start[node + 1]; k++) {
      entries.values[k] = Math.sqrt(entries.values[k]);
    }
  }

  private void addRow(int row, int node, int[] neighbours, double[] sums) {
    int[] columns = a.columnIndex();
    double[] values = a.values();
    double[] inverse = inverseDiagonal;
    int at = start[node];
    for (int k = a.rowStart()[row], end = a.rowStart()[row + 1]; k != end; k++) {
      int column = columns[k];
      while (column >= (neighbours[at] + 1) * side) {
        at++;
      }
      if (inverse != null) {
        sums[at] += (values[k] * inverse[row]) * (values[k] * inverse[column]);
      } else if (column - row == (neighbours[at] - node) * side) {
        sums[at] += values[k];
      }
    }
  }

  /** The nodes that the rows of one node touch, in ascending order. */
  private final class Neighbours {
    int[] nodes = new int[0];

    int find(int node) {
      int first = node * side;
      int entries = a.rowStart()[first + side] - a.rowStart()[first];
      nodes = nodes.length <= entries ? new int[entries + 1 + entries / 2] : nodes;
      int count = append(first, 0);
      int ofFirst = count;
      for (int row = first + 1; row != first + side; row++) {
        count = Patterns.sameColumns(a, first, row) ? count : append(row, count);
      }
      if (count == ofFirst) {
        return count;
      }
      RowSum.sort(nodes, 0, count);
      int distinct = 1;
      for (int k = 1; k != count; k++) {
        nodes[distinct] = nodes[k];
        distinct += nodes[k] == nodes[distinct - 1] ? 0 : 1;
      }
      return distinct;
    }

    private int append(int row, int from) {
      int[] columns = a.columnIndex();
      int count = from;
      for (int k = a.rowStart()[row], end = a.rowStart()[row + 1], last = -1; k != end; k++) {
        nodes[count] = nodeOf[columns[k]];
        count += (last - nodeOf[columns[k]]) >>> 31;
        last = nodeOf[columns[k]];
      }
      return count;
    }
  }
}
