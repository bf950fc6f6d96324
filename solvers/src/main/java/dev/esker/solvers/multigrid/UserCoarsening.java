package dev.esker.solvers.multigrid;

import dev.esker.sparse.Csr;
import org.jspecify.annotations.Nullable;

/** Runs a user's {@link Coarsening}, and checks what it returns. */
final class UserCoarsening extends AlgebraicCoarsening {
  private final Coarsening coarsening;

  UserCoarsening(MultigridSettings settings, Coarsening coarsening) {
    super(settings);
    this.coarsening = coarsening;
  }

  @Override
  @Nullable Plan plan(int level, LevelMatrix a) {
    Csr p = coarsening.prolongation(a.local(), a.blockSize(), level);
    a.requireRows(p, level);
    if (!shrinks(p.columns(), a)) {
      return null;
    }
    boolean wholeNodes = a.sum(p.columns() % a.blockSize()) == 0;
    Prolongation prolongation = a.prolongation(p, wholeNodes ? a.blockSize() : 1);
    return _ -> prolongation;
  }
}
