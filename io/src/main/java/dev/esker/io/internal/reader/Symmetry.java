package dev.esker.io.internal.reader;

/** How the entries that a file leaves out follow from those across the diagonal. */
public enum Symmetry {
  GENERAL,
  SYMMETRIC,
  SKEW;

  /** Returns the entry across the diagonal from one of this value. */
  public double mirror(double value) {
    return this == SKEW ? -value : value;
  }
}
