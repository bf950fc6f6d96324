package dev.esker.solvers.graph.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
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
    int[] colourOf = new int[a.rows() / blockSize];
    Arrays.fill(colourOf, -1);
    for (int base = 0; !colourNext64(a, colourOf, base); ) {
      base += Long.SIZE;
    }
    int colours = 1;
    for (int colour : colourOf) {
      colours = Math.max(colours, colour + 1);
    }
    var byColour = new Groups(colourOf, colours);
    colourStart = Arrays.stream(byColour.start()).map(node -> node * blockSize).toArray();
    int[] nodes = byColour.members();
    order = blockSize == 1 ? nodes : new int[a.rows()];
    position = new int[a.rows()];
    Parallel.forRange(nodes.length, a.rows(), (from, to) -> number(nodes, from, to));
  }

  private void number(int[] nodes, int from, int to) {
    for (int place = from; place < to; place++) {
      int first = nodes[place] * blockSize;
      for (int i = 0; i != blockSize; i++) {
        order[place * blockSize + i] = first + i;
        position[first + i] = place * blockSize + i;
      }
    }
  }

  /** Gives out the colours from {@code base} on, and tells whether every node now has one. */
  private boolean colourNext64(Csr a, int[] colourOf, int base) {
    // A row's bits: before its turn, the colours that it may not take; afterwards, its own.
    long[] bits = new long[a.rows()];
    boolean complete = true;
    for (int node = 0; node < colourOf.length; node++) {
      long own = 0;
      int first = node * blockSize;
      if (colourOf[node] < 0) {
        own = colourNode(a, first, first + blockSize, bits);
        colourOf[node] = own == 0 ? -1 : base + Long.numberOfTrailingZeros(own);
        complete &= own != 0;
      }
      for (int row = first; row < first + blockSize; row++) {
        bits[row] = own;
      }
    }
    return complete;
  }

  /** Reading from earlier rows and writing to later ones covers an unsymmetric pattern too. */
  private static long colourNode(Csr a, int first, int end, long[] bits) {
    int[] rowStart = a.rowStart();
    int[] columns = a.columnIndex();
    long taken = 0;
    int distinctEnd = first;
    for (int row = first; row < end; row++) {
      taken |= bits[row];
      if (row > first && Patterns.sameColumns(a, row, first)) {
        continue;
      }
      distinctEnd = row + 1;
      for (int k = rowStart[row]; k < rowStart[row + 1] && columns[k] < first; k++) {
        taken |= bits[columns[k]];
      }
    }
    long own = Long.lowestOneBit(~taken);
    for (int row = first; row < distinctEnd; row++) {
      for (int k = rowStart[row + 1] - 1; k >= rowStart[row] && columns[k] >= end; k--) {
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
