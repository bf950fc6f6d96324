package dev.esker.solvers.distributed.internal;

import dev.esker.solvers.Structure;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;

/**
 * A rank's rows of a square matrix, followed by those of the other ranks' nodes within some rings
 * of them.
 */
public final class Overlap {
  private final Ownership owners;
  private final long[] added;
  private final Csr matrix;

  public Overlap(DistributedCsr a, int rings, int blockSize) {
    owners = a.columns();
    long[] reached = {};
    DistributedCsr fetched = a;
    for (int ring = 0; ring < rings; ring++) {
      LongStream nodes =
          LongStream.concat(LongStream.of(reached), LongStream.of(fetched.ghosts()))
              .map(unknown -> unknown - unknown % blockSize);
      long[] wider =
          DistributedCsr.ghostsAmong(
              nodes.flatMap(first -> LongStream.range(first, first + blockSize)), owners);
      if (ring > 0 && !a.ranks().any(wider.length > reached.length)) {
        break;
      }
      reached = wider;
      fetched = a.fetch(reached, owners);
    }
    added = reached;
    matrix =
        Csr.ofBlocks(
            new Csr[] {a.diagonalBlock(), onAdded(a)},
            new Csr[] {fetched.diagonalBlock(), onAdded(fetched)});
  }

  private Csr onAdded(DistributedCsr rows) {
    Csr offDiagonal = rows.offDiagonalBlock();
    int[] position =
        LongStream.of(rows.ghosts()).mapToInt(ghost -> Arrays.binarySearch(added, ghost)).toArray();
    CsrBuilder kept = Csr.builder(offDiagonal.rows(), added.length);
    for (int row = 0; row < offDiagonal.rows(); row++) {
      for (int k = offDiagonal.rowStart()[row]; k < offDiagonal.rowStart()[row + 1]; k++) {
        if (position[offDiagonal.columnIndex()[k]] >= 0) {
          kept.add(row, position[offDiagonal.columnIndex()[k]], offDiagonal.values()[k]);
        }
      }
    }
    return kept.build();
  }

  /** Returns the square matrix on the widened set of unknowns. */
  public Csr matrix() {
    return matrix;
  }

  /** Returns the matrix that copies a vector to the widened sets. */
  public DistributedCsr widening() {
    return DistributedCsr.selection(
        owners,
        LongStream.concat(
                LongStream.range(owners.first(), owners.first() + owners.count()),
                LongStream.of(added))
            .toArray());
  }

  /** Returns what is known of the widened set's nodes, given that of this rank's. */
  public Structure widen(Structure own) {
    var halo = new Halo(owners, added);
    return NodeData.mapped(
        own,
        owners.count(),
        values ->
            DoubleStream.concat(DoubleStream.of(values), DoubleStream.of(halo.fetch(values)))
                .toArray(),
        true);
  }
}
