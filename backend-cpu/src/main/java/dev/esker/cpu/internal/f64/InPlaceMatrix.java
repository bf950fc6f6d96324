package dev.esker.cpu.internal.f64;

import dev.esker.backend.Format;
import dev.esker.cpu.internal.run.Call;
import dev.esker.cpu.internal.run.CpuMatrix;
import dev.esker.cpu.internal.run.Tiling;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * A matrix that is read from the host's arrays at first, and from a copy in {@link SortedTile}s
 * once it has been multiplied so often that the copy would have paid. Both add a row's terms in the
 * same order, so no result changes.
 */
final class InPlaceMatrix implements CpuMatrix {
  /** A copy costs about 40 products, with its page faults, and saves a third of each. */
  private static final int PRODUCTS_BEFORE_COPY = 120;

  private final Supplier<CpuMatrix> copy;
  private final long bytes;
  private final AtomicLong products = new AtomicLong();
  private volatile CpuMatrix current;

  InPlaceMatrix(CpuMatrix inPlace, Supplier<CpuMatrix> copy, long bytesOfCopy) {
    current = inPlace;
    this.copy = copy;
    bytes = bytesOfCopy;
  }

  @Override
  public void countProduct() {
    if (products.incrementAndGet() == PRODUCTS_BEFORE_COPY) {
      Runtime heap = Runtime.getRuntime();
      // The copy is a luxury, and must leave the solver room for its vectors.
      if (4 * bytes < heap.maxMemory() - heap.totalMemory() + heap.freeMemory()) {
        current = copy.get();
      }
    }
  }

  @Override
  public Format format() {
    return current.format();
  }

  @Override
  public Tiling tiling() {
    return current.tiling();
  }

  @Override
  public void run(Call call, int from, int to, int part) {
    current.run(call, from, to, part);
  }
}
