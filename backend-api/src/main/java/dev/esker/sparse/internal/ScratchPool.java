package dev.esker.sparse.internal;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Scratch space for parallel tasks, of which there is no more than the tasks that run at once. */
public final class ScratchPool<S> {
  private final Supplier<S> newScratch;
  private final Queue<S> idle = new ConcurrentLinkedQueue<>();

  public ScratchPool(Supplier<S> newScratch) {
    this.newScratch = newScratch;
  }

  /** Runs a task with scratch space that no other running task holds. */
  public void use(Consumer<S> task) {
    S found = idle.poll();
    S scratch = found == null ? newScratch.get() : found;
    task.accept(scratch);
    idle.add(scratch);
  }
}
