package dev.esker.cpu.internal.run;

import dev.esker.backend.StoredMatrix;

/** A tiled matrix of either precision. */
public interface CpuMatrix extends StoredMatrix, Call.Kernel {
  Tiling tiling();

  /** Hears that a product is about to start. */
  default void countProduct() {}
}
