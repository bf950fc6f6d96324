package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;

/**
 * A greedy colouring of a matrix's nodes, in which no entry joins two nodes of one colour, with the
 * numbering that makes each colour contiguous. It reads the pattern once for every 64 colours.
 */
public final class Colouring {
  private final int blockSize;
  private final int[] colourStart;
  private final int[] order;
  private final int[] position;

  /** Colours the nodes, each of which has {@code blockSize} consecutive rows. */
  public Colouring(Csr a, int blockSize) {
    this.blockSize = blockSize;
    // Colours count from 1 here, so that 0 stands for none.
    int[] colourOf = new int[a.rows() / blockSize];
    position = new int[a.rows()];
    int[] start = new int[1];
    for (boolean complete = false; !complete; ) {
      start = Arrays.copyOf(start, start.length + Long.SIZE);
      complete = colourNext64(a, colourOf, start);
    }
    int colours = start.length - 1;
    while (colours > 1 && start[colours] == 0) {
      colours--;
    }
    colourStart = Arrays.copyOf(start, colours + 1);
    Counts.accumulate(colourStart);
    order = new int[a.rows()];
    Parallel.forRange(colourOf.length, a.rows(), (from, to) -> number(colourOf, from, to));
  }

  /** Turns each node's place within its colour into the new numbers of its rows. */
  private void number(int[] colourOf, int from, int to) {
    for (int node = from; node != to; node++) {
      int first = node * blockSize;
      int place = colourStart[colourOf[node] - 1] + position[first];
      for (int i = 0; i != blockSize; i++) {
        order[place + i] = first + i;
        position[first + i] = place + i;
      }
    }
  }

  /**
   * Gives out the last 64 of the colours whose rows are being counted, and tells whether every node
   * now has one.
   */
  private boolean colourNext64(Csr a, int[] colourOf, int[] rowsOfColour) {
    // A row's bits: before its turn, the colours that it may not take; afterwards, its own.
    long[] bits = new long[a.rows()];
    boolean complete = true;
    for (int node = 0; node != colourOf.length; node++) {
      complete &= visit(a, node, colourOf, rowsOfColour, bits);
    }
    return complete;
  }

  private boolean visit(Csr a, int node, int[] colourOf, int[] rowsOfColour, long[] bits) {
    int first = node * blockSize;
    long own = colourOf[node] == 0 ? colourNode(a, first, first + blockSize, bits) : 0;
    if (own != 0) {
      colourOf[node] = rowsOfColour.length - Long.SIZE + Long.numberOfTrailingZeros(own);
      position[first] = rowsOfColour[colourOf[node]];
      rowsOfColour[colourOf[node]] += blockSize;
    }
    for (int row = first; row != first + blockSize; row++) {
      bits[row] = own;
    }
    return colourOf[node] != 0;
  }

  /** Reading from earlier rows and writing to later ones covers an unsymmetric pattern too. */
  private static long colourNode(Csr a, int first, int end, long[] bits) {
    int[] rowStart = a.rowStart();
    int[] columns = a.columnIndex();
    long taken = 0;
    int distinctEnd = first;
    for (int row = first; row != end; row++) {
      taken |= bits[row];
      if (row > first && Patterns.sameColumns(a, row, first)) {
        continue;
      }
      distinctEnd = row + 1;
      for (int k = rowStart[row]; k != rowStart[row + 1] && columns[k] < first; k++) {
        taken |= bits[columns[k]];
      }
    }
    long own = Long.lowestOneBit(~taken);
    for (int row = first; row != distinctEnd; row++) {
      for (int k = rowStart[row + 1] - 1; k != rowStart[row] - 1 && columns[k] >= end; k--) {
        bits[columns[k]] |= own;
      }
    }
    return own;
  }

  public int blockSize() {
    return blockSize;
  }

  public int colours() {
    return colourStart.length - 1;
  }

  /** Returns the first new row of each colour, followed by the number of rows. */
  public int[] colourStart() {
    return colourStart;
  }

  /** Returns the old number of each new row. */
  public int[] order() {
    return order;
  }

  /** Returns the new number of each old row. */
  public int[] position() {
    return position;
  }
}
