package dev.esker.sparse.internal;

/**
 * Pseudo-random numbers that any thread can compute from an index. The device kernels repeat it.
 */
public final class Noise {
  private Noise() {}

  /** Returns a number in [-1, 1) that a float holds exactly. The mixing steps are MurmurHash3's. */
  public static float at(int seed, int index) {
    int hash = index + seed * 0x9e3779b9;
    hash = (hash ^ (hash >>> 16)) * 0x85ebca6b;
    hash = (hash ^ (hash >>> 13)) * 0xc2b2ae35;
    return (hash >>> 8) * 0x1p-23f - 1;
  }
}
