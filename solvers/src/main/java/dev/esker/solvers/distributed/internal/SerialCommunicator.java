package dev.esker.solvers.distributed.internal;

import dev.esker.LocalVector;
import dev.esker.Vector;

/** The only process, which has nothing to send. */
enum SerialCommunicator implements Ranks {
  INSTANCE;

  @Override
  public int rank() {
    return 0;
  }

  @Override
  public int size() {
    return 1;
  }

  @Override
  public void sum(double[] values, int count) {}

  @Override
  public double max(double value) {
    return value;
  }

  @Override
  public long[] share(long value) {
    return new long[] {value};
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    return outgoing;
  }

  @Override
  public Exchange exchange(int[] sendCounts, int[] receiveCounts) {
    throw new IllegalStateException("a lone process has no neighbours");
  }

  @Override
  public Vector vector(LocalVector own) {
    return own;
  }
}
