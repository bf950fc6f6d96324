package dev.esker.backend.internal;

import dev.esker.backend.Allocation;
import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.error.InvalidInputException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Immutable host data together with its copy on one back end. The first copy is made when it is
 * needed, so that data on its way to a device is never packed for the CPU.
 */
public final class Resident<T extends Allocation> {
  private final String what;
  private volatile @Nullable Function<Backend, T> store;
  private volatile Backend backend = Backends.host();
  private volatile @Nullable T stored;

  /** Takes the noun for error messages, and the function that copies the data to a back end. */
  public Resident(String what, Function<Backend, T> store) {
    this.what = what;
    this.store = store;
  }

  public Backend backend() {
    return backend;
  }

  /** Tells whether a copy exists. */
  public boolean isStored() {
    return stored != null;
  }

  public T get() {
    T current = stored;
    return current != null ? current : moveTo(backend);
  }

  /** Makes the new copy before it releases the old one, so that a failure changes nothing. */
  public synchronized T moveTo(Backend target) {
    Function<Backend, T> copy = requireOpen();
    T current = stored;
    if (current == null || !target.equals(backend)) {
      current = copy.apply(target);
      discard();
      backend = target;
      stored = current;
    }
    return current;
  }

  /** Drops the copy, so that the next use makes it again. */
  public synchronized void discard() {
    T current = stored;
    stored = null;
    if (current != null) {
      current.release();
    }
  }

  public synchronized void close() {
    store = null;
    discard();
  }

  /** Throws if this has been closed. */
  public void checkOpen() {
    requireOpen();
  }

  private Function<Backend, T> requireOpen() {
    Function<Backend, T> current = store;
    if (current == null) {
      throw new InvalidInputException("the " + what + " has been closed");
    }
    return current;
  }
}
