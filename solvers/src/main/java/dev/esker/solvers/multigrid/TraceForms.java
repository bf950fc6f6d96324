package dev.esker.solvers.multigrid;

import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.EntryArrays;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The two matrices that {@link NodePositions} derives from the d x d blocks of a matrix. */
final class TraceForms {
  /** The blocks tr(A_ij) I - A_ij^T, and the scalar matrix of the traces tr(A_ij). */
  final Csr rotationEnergy;

  final Csr laplacian;

  TraceForms(Csr given, int d) {
    Csr a = withFullBlocks(given, d);
    int[] rowStart = a.rowStart();
    int nodes = a.rows() / d;
    double[] energy = new double[a.entries()];
    int[] laplacianStart = new int[nodes + 1];
    Arrays.setAll(laplacianStart, node -> rowStart[node * d] / (d * d));
    var traces = new EntryArrays(a.entries() / (d * d));
    Parallel.forRange(
        nodes,
        a.entries(),
        (from, to) -> {
          for (int node = from; node < to; node++) {
            fillNode(a, d, node * d, energy, traces);
          }
        });
    rotationEnergy = a.withValues(energy);
    laplacian = Csr.wrap(nodes, nodes, laplacianStart, traces.columnIndex, traces.values);
  }

  /**
   * The rows of a node are equally long and follow one another, so entry (i, j) of a block is at i
   * length + j.
   */
  private static void fillNode(Csr a, int d, int firstRow, double[] energy, EntryArrays traces) {
    double[] values = a.values();
    int start = a.rowStart()[firstRow];
    int length = a.rowStart()[firstRow + 1] - start;
    int at = start / (d * d);
    for (int block = start; block < start + length; block += d) {
      double trace = 0;
      for (int i = 0; i < d; i++) {
        trace += values[block + i * length + i];
      }
      for (int i = 0; i < d; i++) {
        for (int j = 0; j < d; j++) {
          energy[block + i * length + j] = (i == j ? trace : 0) - values[block + j * length + i];
        }
      }
      traces.columnIndex[at] = a.columnIndex()[block] / d;
      traces.values[at++] = trace;
    }
  }

  /** Returns the matrix with zeros stored wherever a block lacks an entry; as a rule, itself. */
  private static Csr withFullBlocks(Csr a, int d) {
    if (IntStream.range(0, a.rows() / d).allMatch(node -> hasFullBlocks(a, d, node * d))) {
      return a;
    }
    return Operators.byRows(
        a.rowStart(),
        a.columns(),
        () ->
            (row, sum) -> {
              int first = row - row % d;
              for (int k = a.rowStart()[first]; k < a.rowStart()[first + d]; k++) {
                int column = a.columnIndex()[k];
                boolean own = k >= a.rowStart()[row] && k < a.rowStart()[row + 1];
                for (int j = column - column % d, end = j + d; j < end; j++) {
                  sum.add(j, own && j == column ? a.values()[k] : 0);
                }
              }
            });
  }

  private static boolean hasFullBlocks(Csr a, int d, int firstRow) {
    int[] rowStart = a.rowStart();
    int[] columns = a.columnIndex();
    int start = rowStart[firstRow];
    int end = rowStart[firstRow + 1];
    boolean full = (end - start) % d == 0;
    for (int k = start; full && k < end; k += d) {
      full = columns[k] % d == 0 && columns[k + d - 1] == columns[k] + d - 1;
    }
    for (int row = firstRow + 1; full && row < firstRow + d; row++) {
      full = Arrays.equals(columns, start, end, columns, rowStart[row], rowStart[row + 1]);
    }
    return full;
  }
}
