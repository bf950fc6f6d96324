package dev.esker.solvers.schwarz;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.Require;

/**
 * Additive Schwarz methods (Dryja and Widlund, 1987; Cai and Sarkis, 1999). The graph partitioner
 * finds the subdomains, and keeps each node whole. On the CPU they are set up and solved in
 * parallel. Across ranks, each takes an equal share of the subdomains, and at least one. With no
 * coarse space, iterations grow with their number.
 */
public final class Schwarz implements Method {
  private static final int MAX_SUBDOMAINS = 1 << 20;

  final int subdomains;
  final int overlap;
  final boolean restricted;
  final boolean coarseSpace;
  final Method local;

  private Schwarz(
      int subdomains, int overlap, boolean restricted, boolean coarseSpace, Method local) {
    if (subdomains < 1 || subdomains > MAX_SUBDOMAINS) {
      throw new InvalidInputException(
          "the number of subdomains must be from 1 to " + MAX_SUBDOMAINS + ", not " + subdomains);
    }
    this.subdomains = subdomains;
    this.overlap = Require.atLeast(0, overlap, "the overlap");
    this.restricted = restricted;
    this.coarseSpace = coarseSpace;
    this.local = local;
  }

  /** Subdomains that do not overlap. */
  public static Schwarz blockJacobi(int subdomains, Method local) {
    return new Schwarz(subdomains, 0, false, false, local);
  }

  /**
   * Subdomains widened by {@code overlap} rings of neighbours, whose results are added. It keeps
   * symmetry.
   */
  public static Schwarz additive(int subdomains, int overlap, Method local) {
    return new Schwarz(subdomains, overlap, false, false, local);
  }

  /**
   * Like {@link #additive}, but each unknown takes only its owner's result: stronger, and
   * unsymmetric.
   */
  public static Schwarz restricted(int subdomains, int overlap, Method local) {
    return new Schwarz(subdomains, overlap, true, false, local);
  }

  /**
   * Returns the method with a coarse correction on each subdomain's near-null vectors, field by
   * field. It comes before the subdomain solves and, unless they are restricted, after them too.
   */
  public Schwarz withCoarseSpace() {
    return new Schwarz(subdomains, overlap, restricted, true, local);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new SchwarzSolver(this).start(operator);
  }
}
