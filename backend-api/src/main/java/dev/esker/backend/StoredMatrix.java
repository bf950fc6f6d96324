package dev.esker.backend;

/** A matrix in a back end's own storage. */
public interface StoredMatrix extends Allocation {
  /** Returns the format that the back end chose. */
  Format format();

  /**
   * Tells whether this reads the host's arrays, or else knows by {@link #rereadValues} when its
   * copy of them is stale.
   */
  default boolean followsHostValues() {
    return false;
  }

  /** Tells a matrix that follows the host's values that they may have changed. */
  default void rereadValues() {}
}
