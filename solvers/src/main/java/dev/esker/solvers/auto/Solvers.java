package dev.esker.solvers.auto;

import dev.esker.solvers.internal.Log;
import dev.esker.solvers.options.Options;

/** The entry point for a caller with no method in mind. */
public final class Solvers {
  private Solvers() {}

  /**
   * Returns the method that inspects the matrix, picks a solver, and takes a stronger one if that
   * stalls.
   */
  public static Auto auto() {
    return new Auto(
        Options.parse(""), Runtime.getRuntime().maxMemory() / 2, Log::info, (_, _) -> {}, null);
  }
}
