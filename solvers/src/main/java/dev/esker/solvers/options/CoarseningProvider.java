package dev.esker.solvers.options;

import dev.esker.solvers.multigrid.Coarsening;

/**
 * Adds a value of {@code -pc_gamg_type}. Implementations are found by {@link
 * java.util.ServiceLoader}, as those of {@link PreconditionerProvider} are. The options of the
 * cycle and the smoother apply.
 */
public interface CoarseningProvider {
  /** Returns the value of {@code -pc_gamg_type}, which no other coarsening may have. */
  String name();

  /** Reads the coarsening's own options, and describes it. */
  Coarsening create(Settings settings);
}
