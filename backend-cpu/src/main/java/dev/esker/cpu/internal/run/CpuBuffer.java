package dev.esker.cpu.internal.run;

import static java.util.Objects.requireNonNull;

import dev.esker.backend.Buffer;
import org.jspecify.annotations.Nullable;

/**
 * A heap array of either precision. Transfers between precisions pass through a chunk of doubles.
 */
public abstract class CpuBuffer implements Buffer, Call.Kernel {
  private static final ThreadLocal<Chunk> CHUNKS = ThreadLocal.withInitial(Chunk::new);

  /** Values in transit. */
  public static final class Chunk {
    public final double[] values = new double[Call.CHUNK];
    public double factor;
  }

  /** Returns the array, whose type depends on the precision. */
  protected abstract Object entries();

  @Override
  public final double @Nullable [] hostArray() {
    return entries() instanceof double[] array ? array : null;
  }

  /** Puts the entries {@code [from, to)}, or those at these places of {@code at}, in the chunk. */
  protected abstract void load(int @Nullable [] at, int from, int to, Chunk chunk);

  /** The reverse of {@link #load}, which also multiplies by the chunk's factor. */
  protected abstract void store(int @Nullable [] at, int from, int to, Chunk chunk);

  /** Copies the range of a transfer call into this buffer. */
  protected final void transfer(Call call, int from, int to) {
    var source = (CpuBuffer) requireNonNull(call.x);
    int read = call.readFrom + from;
    int write = call.writeFrom + from;
    if (call.alpha == 1
        && call.readAt == null
        && call.writeAt == null
        && source.precision() == precision()) {
      System.arraycopy(source.entries(), read, entries(), write, to - from);
      return;
    }
    Chunk chunk = CHUNKS.get();
    chunk.factor = call.alpha;
    source.load(call.readAt, read, read + to - from, chunk);
    store(call.writeAt, write, write + to - from, chunk);
  }
}
