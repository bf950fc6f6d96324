package dev.esker.solvers.internal;

import dev.esker.error.InvalidInputException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the use of one solver by two threads at once into a clear error. It allocates nothing. */
public final class ExclusiveUse {
  private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();

  /** How deep the user's calls are nested, as when a monitor asks the solver for something. */
  private int depth;

  /** Must be followed by {@link #exit}, unless it throws. */
  public void enter() {
    Thread other = user.compareAndExchange(null, Thread.currentThread());
    if (other != null && !other.equals(Thread.currentThread())) {
      throw new InvalidInputException(
          "the solver is in use by the thread '"
              + other.getName()
              + "'; a solver serves one thread at a time, so build one for each thread (they may share the matrix)");
    }
    depth++;
  }

  public void exit() {
    if (--depth == 0) {
      user.set(null);
    }
  }

  public void run(Runnable action) {
    enter();
    try {
      action.run();
    } finally {
      exit();
    }
  }

  public <T> T get(Supplier<T> action) {
    enter();
    try {
      return action.get();
    } finally {
      exit();
    }
  }
}
