package dev.esker.solvers.accuracy.internal;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Buffer;
import dev.esker.error.InvalidInputException;
import org.jspecify.annotations.Nullable;

/** The back ends' entry-by-entry operations, on a rank's part of a vector. */
final class Entrywise {
  private Entrywise() {}

  /** y = x / d, where 0 / 0 is 0. */
  static void divide(Vector x, Vector d, Vector y) {
    y.backend().divideEntries(buffer(x, y), buffer(d, y), buffer(y, y));
  }

  /** y = y + alpha |x|. */
  static void addMagnitudes(double alpha, Vector x, Vector y) {
    y.backend().addMagnitudes(alpha, buffer(x, y), buffer(y, y));
  }

  /** y = u x, for pseudo-random u between -1 and 1. */
  static void multiplyByNoise(int seed, Vector x, Vector y) {
    y.backend().multiplyByNoise(seed, buffer(x, y), buffer(y, y));
  }

  /** Returns the live array of a double vector on the host, and else null. */
  static double @Nullable [] hostArray(Vector x) {
    return buffer(x, x).hostArray();
  }

  /** Returns the entries, with no copy if they are at hand. They must not be changed. */
  static double[] read(Vector x) {
    double[] live = hostArray(x);
    return live != null ? live : x.toArray();
  }

  /** Tells whether a vector is one of Esker's own, on which all of this works. */
  static boolean supports(Vector x) {
    try {
      return x.local().size() == x.size();
    } catch (InvalidInputException _) {
      return false;
    }
  }

  private static Buffer buffer(Vector x, Vector like) {
    return LocalVector.bufferOf(x, "solver", like.backend(), like.size(), like.local().precision());
  }
}
