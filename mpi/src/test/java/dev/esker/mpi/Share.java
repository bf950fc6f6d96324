package dev.esker.mpi;

import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Gives each rank its run of data that all have whole. The rank {@code empty}, if there is one,
 * gets none.
 */
record Share(Communicator world, int empty) {
  private int bound(int size, int rank) {
    int holders = world.size() - (empty < 0 ? 0 : 1);
    int before = rank - (empty >= 0 && rank > empty ? 1 : 0);
    // Runs hold whole nodes of 2 or 3 unknowns.
    return before == holders ? size : size / 6 * before / holders * 6;
  }

  int[] own(int size) {
    return IntStream.range(bound(size, world.rank()), bound(size, world.rank() + 1)).toArray();
  }

  double[] of(double[] whole) {
    return IntStream.of(own(whole.length)).mapToDouble(i -> whole[i]).toArray();
  }

  Csr rows(Csr a) {
    return a.submatrix(own(a.rows()), IntStream.range(0, a.columns()).toArray());
  }

  DistributedCsr distributedCsr(Csr a) {
    return DistributedCsr.of(Ownership.of(world.ranks, own(a.columns()).length), rows(a));
  }

  GlobalMatrix matrix(Csr a) {
    return GlobalMatrix.of(world, rows(a));
  }

  GlobalVector vector(double[] whole) {
    GlobalVector vector = GlobalVector.of(world, of(whole));
    vector.moveTo(TestMatrices.backend());
    return vector;
  }

  /** Returns a global vector's entries on every rank. */
  double[] whole(GlobalVector x) {
    double[] first = x.gather();
    return LongStream.of(
            world.ranks.broadcast(
                0, () -> DoubleStream.of(first).mapToLong(Double::doubleToLongBits).toArray()))
        .mapToDouble(Double::longBitsToDouble)
        .toArray();
  }
}
