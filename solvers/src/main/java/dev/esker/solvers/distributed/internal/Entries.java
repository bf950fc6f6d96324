package dev.esker.solvers.distributed.internal;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Counts;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The few terms of a matrix that arise where ranks meet, as triplets with global columns. */
final class Entries {
  private long[] words = new long[48];
  private int size;

  private void add(long row, long column, long bits) {
    if (size + 3 > words.length) {
      words = Arrays.copyOf(words, Counts.checked(2L * size, "numbers in one exchange"));
    }
    words[size++] = row;
    words[size++] = column;
    words[size++] = bits;
  }

  /** Adds a matrix under other numbers, but for the columns whose number is negative. */
  Entries add(Csr piece, IntToLongFunction rowOf, IntToLongFunction columnOf) {
    for (int row = 0; row < piece.rows(); row++) {
      for (int k = piece.rowStart()[row]; k < piece.rowStart()[row + 1]; k++) {
        long column = columnOf.applyAsLong(piece.columnIndex()[k]);
        if (column >= 0) {
          add(rowOf.applyAsLong(row), column, Double.doubleToRawLongBits(piece.values()[k]));
        }
      }
    }
    return this;
  }

  /** Sends entries with global rows to their owners, who count rows from their own first. */
  Entries toOwners(Ownership rows) {
    var outgoing = new Entries[rows.ranks().size()];
    Arrays.setAll(outgoing, _ -> new Entries());
    for (int at = 0; at < size; at += 3) {
      outgoing[rows.ownerOf(words[at])].add(words[at], words[at + 1], words[at + 2]);
    }
    var own = new Entries();
    for (long[] part :
        rows.ranks()
            .allToAll(
                Stream.of(outgoing)
                    .map(each -> Arrays.copyOf(each.words, each.size))
                    .toArray(long[][]::new))) {
      for (int at = 0; at < part.length; at += 3) {
        own.add(part[at] - rows.first(), part[at + 1], part[at + 2]);
      }
    }
    return own;
  }

  /** Returns the sum of these entries and of a matrix on the rank's own columns. */
  Slab addedTo(Csr main, Ownership columns) {
    long[] ghosts =
        Slab.ghostsAmong(IntStream.range(0, size / 3).mapToLong(k -> words[3 * k + 1]), columns);
    CsrBuilder own = Csr.builder(main.rows(), main.columns());
    CsrBuilder border = Csr.builder(main.rows(), ghosts.length);
    boolean ownIsEmpty = true;
    for (int at = 0; at < size; at += 3) {
      double value = Double.longBitsToDouble(words[at + 2]);
      if (columns.owns(words[at + 1])) {
        own.add((int) words[at], (int) (words[at + 1] - columns.first()), value);
        ownIsEmpty = false;
      } else {
        border.add((int) words[at], Arrays.binarySearch(ghosts, words[at + 1]), value);
      }
    }
    return new Slab(columns, ownIsEmpty ? main : main.plus(1, own.build()), border.build(), ghosts);
  }
}
