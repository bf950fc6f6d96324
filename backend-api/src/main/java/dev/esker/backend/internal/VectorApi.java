package dev.esker.backend.internal;

import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;

/** Whether this JVM has the Vector API. If not, one log line names the missing flag. */
public final class VectorApi {
  public static final boolean PRESENT = find();

  /**
   * Less work than this, in entries, goes to scalar code: until the JIT has compiled it the Vector
   * API is many times slower, and a small solve would be over by then.
   */
  public static final int WORTHWHILE = 1 << 17;

  private static final int BATCH = 32;
  private static final int MOST_BATCHES = 1000;

  /** A compiled batch takes a few microseconds, and one that is not takes hundreds. */
  private static final long COMPILED_NANOS = 40_000;

  private static final long PAUSE_NANOS = 1_000_000;

  private VectorApi() {}

  /**
   * Calls a SIMD kernel on tiny input, with the number of the round, until the JIT has compiled it.
   */
  public static void runUntilCompiled(IntConsumer kernel) {
    for (int batch = 0; batch < MOST_BATCHES; batch++) {
      long start = System.nanoTime();
      for (int round = 0; round < BATCH; round++) {
        kernel.accept(round);
      }
      if (System.nanoTime() - start < COMPILED_NANOS) {
        return;
      }
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  private static boolean find() {
    try {
      Class.forName("jdk.incubator.vector.Vector", false, VectorApi.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      System.getLogger("dev.esker")
          .log(
              System.Logger.Level.WARNING,
              "Using scalar kernels; start Java with --add-modules=jdk.incubator.vector for SIMD");
      return false;
    }
  }
}
