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

  public Overlap(Slab a, int rings, int blockSize) {
    owners = a.columns();
    long[] reached = {};
    Slab fetched = a;
    for (int ring = 0; ring < rings; ring++) {
      LongStream nodes =
          LongStream.concat(LongStream.of(reached), LongStream.of(fetched.ghosts()))
              .map(unknown -> unknown - unknown % blockSize);
      long[] wider =
          Slab.ghostsAmong(
              nodes.flatMap(first -> LongStream.range(first, first + blockSize)), owners);
      if (ring > 0 && !a.ranks().any(wider.length > reached.length)) {
        break;
      }
      reached = wider;
      fetched = a.fetch(reached, owners);
    }
    added = reached;
    matrix =
        Csr.ofBlocks(new Csr[] {a.own(), onAdded(a)}, new Csr[] {fetched.own(), onAdded(fetched)});
  }

  private Csr onAdded(Slab rows) {
    Csr border = rows.border();
    int[] position =
        LongStream.of(rows.ghosts()).mapToInt(ghost -> Arrays.binarySearch(added, ghost)).toArray();
    CsrBuilder kept = Csr.builder(border.rows(), added.length);
    for (int row = 0; row < border.rows(); row++) {
      for (int k = border.rowStart()[row]; k < border.rowStart()[row + 1]; k++) {
        if (position[border.columnIndex()[k]] >= 0) {
          kept.add(row, position[border.columnIndex()[k]], border.values()[k]);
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
  public Slab widening() {
    return Slab.picking(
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
