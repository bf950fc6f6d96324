package dev.esker.mpi;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.solvers.distributed.internal.Ranks;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The solvers' communication, on one MPI communicator. Reductions and exchanges allocate nothing.
 */
final class MpiRanks implements Ranks {
  private static final int HALO_TAG = 1;
  private static final int SET_UP_TAG = 2;

  private final Library library;
  private final long communicator;
  private final int rank;
  private final int size;
  private final Consumer<long[]> countsToAll;
  private MemorySegment reduction = Arena.ofAuto().allocate(ValueLayout.JAVA_DOUBLE, 128);
  private long messages;
  private long words;
  private long reductions;

  MpiRanks(Library library, long communicator) {
    this.library = library;
    this.communicator = communicator;
    rank = ask("MPI_Comm_rank");
    size = ask("MPI_Comm_size");
    countsToAll = library.slow("MPI_Alltoall", "pihpihh");
  }

  private int ask(String function) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment answer = arena.allocate(ValueLayout.JAVA_INT);
      library.call(function, "hp", communicator, answer.address());
      return answer.get(ValueLayout.JAVA_INT, 0);
    }
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int size() {
    return size;
  }

  Messages messages() {
    return new Messages(messages, Double.BYTES * words, reductions);
  }

  @Override
  public void sum(double[] values, int count) {
    long bytes = (long) Double.BYTES * count;
    if (reduction.byteSize() < 2 * bytes) {
      reduction = Arena.ofAuto().allocate(ValueLayout.JAVA_DOUBLE, 4L * count);
    }
    MemorySegment.copy(values, 0, reduction, ValueLayout.JAVA_DOUBLE, 0, count);
    reduce(count, library.sum);
    MemorySegment.copy(reduction, ValueLayout.JAVA_DOUBLE, bytes, values, 0, count);
  }

  @Override
  public double max(double value) {
    reduction.set(ValueLayout.JAVA_DOUBLE, 0, value);
    reduce(1, library.max);
    return reduction.get(ValueLayout.JAVA_DOUBLE, Double.BYTES);
  }

  /** The results follow the terms in the one buffer. */
  private void reduce(int count, long operation) {
    library.allreduce(
        reduction.address(),
        reduction.address() + (long) Double.BYTES * count,
        count,
        operation,
        communicator);
    reductions++;
  }

  @Override
  public long[] share(long value) {
    long[] copies = new long[size];
    Arrays.fill(copies, value);
    return oneToEach(copies);
  }

  private long[] oneToEach(long[] values) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment from = arena.allocateFrom(ValueLayout.JAVA_LONG, values);
      MemorySegment to = arena.allocate(ValueLayout.JAVA_LONG, size);
      countsToAll.accept(
          new long[] {
            from.address(), 1, library.longs, to.address(), 1, library.longs, communicator
          });
      return to.toArray(ValueLayout.JAVA_LONG);
    }
  }

  @Override
  public long[][] allToAll(long[][] outgoing) {
    int[] sendCounts =
        IntStream.range(0, size).map(other -> other == rank ? 0 : outgoing[other].length).toArray();
    int[] receiveCounts =
        LongStream.of(oneToEach(IntStream.of(sendCounts).asLongStream().toArray()))
            .mapToInt(count -> (int) count)
            .toArray();
    try (Arena arena = Arena.ofConfined()) {
      var swap = new Swap(arena, sendCounts, receiveCounts, SET_UP_TAG);
      long at = 0;
      for (int other = 0; other < size; at += (long) Long.BYTES * sendCounts[other++]) {
        MemorySegment.copy(
            outgoing[other], 0, swap.sent, ValueLayout.JAVA_LONG, at, sendCounts[other]);
      }
      swap.post();
      swap.await();
      long[][] incoming = new long[size][];
      at = 0;
      for (int other = 0; other < size; at += (long) Long.BYTES * receiveCounts[other++]) {
        incoming[other] =
            other == rank
                ? outgoing[rank]
                : swap.received
                    .asSlice(at, (long) Long.BYTES * receiveCounts[other])
                    .toArray(ValueLayout.JAVA_LONG);
      }
      return incoming;
    }
  }

  @Override
  public Exchange exchange(int[] sendCounts, int[] receiveCounts) {
    return new Swap(Arena.ofAuto(), sendCounts, receiveCounts, HALO_TAG);
  }

  @Override
  public Vector vector(LocalVector own) {
    return new GlobalVector(this, own);
  }

  private final class Swap implements Exchange {
    final MemorySegment sent;
    final MemorySegment received;
    private final MemorySegment requests;
    private final int[] sendCounts;
    private final int[] receiveCounts;
    private final int[] targets;
    private final int[] sources;
    private final int tag;

    Swap(Arena arena, int[] sendCounts, int[] receiveCounts, int tag) {
      this.sendCounts = sendCounts;
      this.receiveCounts = receiveCounts;
      this.tag = tag;
      targets = IntStream.range(0, size).filter(other -> sendCounts[other] > 0).toArray();
      sources = IntStream.range(0, size).filter(other -> receiveCounts[other] > 0).toArray();
      sent = arena.allocate(ValueLayout.JAVA_LONG, IntStream.of(sendCounts).asLongStream().sum());
      received =
          arena.allocate(ValueLayout.JAVA_LONG, IntStream.of(receiveCounts).asLongStream().sum());
      requests = arena.allocate(library.handle, (long) targets.length + sources.length);
    }

    void post() {
      post(false, received, sources, receiveCounts, 0);
      post(true, sent, targets, sendCounts, sources.length);
      messages += targets.length;
      words += sent.byteSize() / Long.BYTES;
    }

    private void post(
        boolean sending, MemorySegment buffer, int[] others, int[] counts, int firstRequest) {
      long at = buffer.address();
      for (int i = 0; i < others.length; at += (long) Long.BYTES * counts[others[i++]]) {
        library.start(
            sending,
            at,
            counts[others[i]],
            others[i],
            tag,
            communicator,
            requests.address() + (firstRequest + i) * library.handle.byteSize());
      }
    }

    void await() {
      library.waitAll((long) targets.length + sources.length, requests.address());
    }

    @Override
    public void start(double[] outgoing) {
      MemorySegment.copy(outgoing, 0, sent, ValueLayout.JAVA_DOUBLE, 0, outgoing.length);
      post();
    }

    @Override
    public void finish(double[] incoming) {
      await();
      MemorySegment.copy(received, ValueLayout.JAVA_DOUBLE, 0, incoming, 0, incoming.length);
    }
  }
}
