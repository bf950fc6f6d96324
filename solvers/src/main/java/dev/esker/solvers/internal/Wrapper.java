package dev.esker.solvers.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A solver under a name of its own that is another one, built from the operator or from one made of
 * it.
 */
public class Wrapper extends AbstractSolver {
  private final String name;
  private final Method method;
  private @Nullable Solver inner;

  public Wrapper(String name, Method method) {
    this.name = name;
    this.method = method;
  }

  /** Returns the inner solver's operator. */
  protected LinearOperator innerOperator(LinearOperator preconditionFrom) {
    return preconditionFrom;
  }

  protected final Solver inner() {
    return requireNonNull(inner);
  }

  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.DISTRIBUTED;
  }

  @Override
  protected final void setUp(LinearOperator preconditionFrom) {
    inner = resources.renew(inner, method, innerOperator(preconditionFrom));
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    inner().apply(b, x);
  }

  @Override
  protected final boolean isCostly() {
    return resources.haveCostlySolver();
  }

  @Override
  public final Optional<FactorSize> factorSize() {
    return inner().factorSize();
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public final String view() {
    return name + ":\n" + inner().view().indent(2);
  }
}
