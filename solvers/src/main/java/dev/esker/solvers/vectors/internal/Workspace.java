package dev.esker.solvers.vectors.internal;

import dev.esker.Vector;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Numbered work vectors, each made when first needed and kept for later solves. */
public final class Workspace implements AutoCloseable {
  private final Supplier<Vector> factory;
  private @Nullable Vector[] vectors = new Vector[8];

  public Workspace(Supplier<Vector> factory) {
    this.factory = factory;
  }

  public Vector get(int index) {
    if (index >= vectors.length) {
      vectors = Arrays.copyOf(vectors, 2 * index);
    }
    Vector vector = vectors[index];
    if (vector == null) {
      vector = factory.get();
      vectors[index] = vector;
    }
    return vector;
  }

  /** Releases the vectors. The workspace can be used again. */
  @Override
  public void close() {
    for (Vector vector : vectors) {
      if (vector != null) {
        vector.close();
      }
    }
    Arrays.fill(vectors, null);
  }
}
