package dev.esker.cpu.internal.run;

import dev.esker.backend.internal.VectorApi;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Decides when the sparse kernels turn from scalar loops to SIMD ones, which give the same bits.
 * Loading and compiling the Vector API takes most of a second, and until then its code is many
 * times slower. So that is done in the background, and only once scalar loops have lost about as
 * much.
 */
public final class SimdReadiness {
  /** About the nanoseconds that the compilation costs. */
  private static final long PRICE = 600_000_000;

  private static final AtomicLong LOST = new AtomicLong();
  private static final AtomicBoolean STARTED = new AtomicBoolean();
  private static volatile Runnable compile = () -> {};
  private static volatile boolean ready;

  private SimdReadiness() {}

  /** Takes the task that returns once the kernels are compiled. */
  public static void compileBy(Runnable task) {
    compile = task;
  }

  /**
   * Tells whether to use SIMD for some work.
   *
   * @param gain the nanoseconds that it would save, counted from the matrix and not timed
   */
  public static boolean isReadyFor(long gain) {
    if (!ready && gain > 0 && LOST.addAndGet(gain) > PRICE) {
      start();
    }
    return ready && gain > 0;
  }

  /** Starts the compilation now, if it has not begun. */
  public static void start() {
    if (!STARTED.get() && !STARTED.getAndSet(true) && VectorApi.PRESENT) {
      Thread.ofPlatform()
          .daemon()
          .name("esker-warm-up")
          .start(
              () -> {
                compile.run();
                ready = true;
              });
    }
  }
}
