package dev.esker.solvers.multigrid;

import dev.esker.LinearOperator;
import dev.esker.Placeable;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.graph.internal.Colouring;
import dev.esker.solvers.internal.OwnedResources;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one level holds on a back end, on behalf of the solver that owns it all. New values replace
 * the matrices and vectors. The inner solvers, the colouring and the stiff unknowns are kept.
 */
final class LevelResources {
  private final OwnedResources owner;
  private final List<Placeable> replaceable = new ArrayList<>();
  private final Map<String, Solver> solvers = new HashMap<>();
  private final Map<String, StructuredOperator> operators = new HashMap<>();
  private @Nullable Colouring colouring;
  private int @Nullable [] stiffUnknowns;

  LevelResources(OwnedResources owner) {
    this.owner = owner;
  }

  /** Takes a matrix or a vector that serves until the next {@link #clear}. */
  <T extends Placeable> T add(T resource) {
    replaceable.add(resource);
    return owner.add(resource);
  }

  /** Releases the old values' matrices and vectors, so that the new ones can have their room. */
  void clear() {
    replaceable.forEach(owner::release);
    replaceable.clear();
  }

  /** Builds the inner solver that has this role the first time, and updates it later. */
  Solver solver(String role, Method method, LinearOperator operator) {
    Solver solver = owner.renew(solvers.get(role), method, operator);
    solvers.put(role, solver);
    return solver;
  }

  /**
   * The same for an operator that only the solver uses, and that moves only if the solver needs it.
   */
  Solver solverOwning(String role, Method method, StructuredOperator operator) {
    operators.put(role, owner.replaceOperator(operators.get(role), operator));
    return solver(role, method, operator);
  }

  Colouring colouring(LevelMatrix a) {
    colouring = colouring != null ? colouring : new Colouring(a.local(), a.blockSize());
    return colouring;
  }

  int[] stiffUnknowns(LevelMatrix a, double ratio) {
    stiffUnknowns = stiffUnknowns != null ? stiffUnknowns : StiffRegionSmoother.find(a, ratio);
    return stiffUnknowns;
  }
}
