package dev.esker.sparse.internal;

import dev.esker.error.CancelledException;
import java.util.ServiceLoader;
import java.util.function.IntConsumer;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Threaded loops for set-up code. They honour interruption, and run serially with no back end. */
public final class Parallel {
  /** The least work, in matrix entries, that is worth a part of its own. */
  private static final int GRAIN = 1 << 15;

  /** A bound that ignores the thread count, so that results do too. */
  private static final int MAX_PARTS = 256;

  private static final @Nullable Workers WORKERS =
      ServiceLoader.load(Workers.class, Workers.class.getClassLoader()).findFirst().orElse(null);

  /** The body of a loop over {@code [from, to)}. */
  @FunctionalInterface
  public interface Range {
    void run(int from, int to);
  }

  private Parallel() {}

  public static int threads() {
    return WORKERS == null ? 1 : WORKERS.threads();
  }

  public static void setThreads(int threads) {
    if (WORKERS != null) {
      WORKERS.setThreads(threads);
    }
  }

  /** Returns the number of parts into which to cut this much work. */
  public static int parts(long work) {
    return Math.clamp(work / GRAIN, 1, MAX_PARTS);
  }

  /** Returns where part {@code part} of {@code parts} equal parts of {@code size} items starts. */
  public static int cut(int size, int part, int parts) {
    return (int) ((long) size * part / parts);
  }

  /** Cuts the rows into parts with equal shares of entries plus rows, and returns the bounds. */
  public static int[] balance(int[] rowStart) {
    int rows = rowStart.length - 1;
    long work = (long) rowStart[rows] + rows;
    int parts = parts(work);
    int[] bounds = new int[parts + 1];
    for (int part = 1; part <= parts; part++) {
      long wanted = work * part / parts;
      int low = bounds[part - 1];
      int high = rows;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if ((long) rowStart[middle] + middle < wanted) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      bounds[part] = low;
    }
    return bounds;
  }

  /** Runs each part once. Of several failures, the lowest part's is thrown. */
  public static void run(int parts, IntConsumer task) {
    CancelledException.throwIfInterrupted();
    runToEnd(parts, task);
  }

  /**
   * Like {@link #run(int, IntConsumer)}, for a solve, which reports an interrupt in its own way.
   */
  public static void runToEnd(int parts, IntConsumer task) {
    if (WORKERS == null || parts <= 1) {
      for (int part = 0; part < parts; part++) {
        task.accept(part);
      }
    } else {
      WORKERS.run(parts, task);
    }
  }

  /** Runs each part with scratch space that no other running part holds. */
  public static <S> void run(int parts, Supplier<S> newScratch, ObjIntConsumer<S> task) {
    var pool = new ScratchPool<>(newScratch);
    run(parts, part -> pool.use(scratch -> task.accept(scratch, part)));
  }

  /** Loops over {@code size} items, which together cost about {@code work} matrix entries. */
  public static void forRange(int size, long work, Range body) {
    int parts = Math.min(parts(work), Math.max(size, 1));
    run(parts, part -> body.run(cut(size, part, parts), cut(size, part + 1, parts)));
  }

  /** Loops over the rows of a matrix, balanced by entries. */
  public static void forRows(int[] rowStart, Range body) {
    int[] bounds = balance(rowStart);
    run(bounds.length - 1, part -> body.run(bounds[part], bounds[part + 1]));
  }
}
