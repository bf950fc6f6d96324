package dev.esker.solvers.compose;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.internal.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Several preconditioners for one operator, as a sum or one after another. */
public final class Composite implements Method {
  private final String type;
  private final List<Method> methods;

  private Composite(String type, Method... methods) {
    Require.atLeast(1, methods.length, "the number of preconditioners");
    this.type = type;
    this.methods = List.of(methods);
  }

  public static Composite additive(Method... methods) {
    return new Composite("additive", methods);
  }

  /** Each corrects what those before it leave, which costs a product with the operator. */
  public static Composite multiplicative(Method... methods) {
    return new Composite("multiplicative", methods);
  }

  /** Goes from the first to the last and back, which keeps symmetry. */
  public static Composite symmetric(Method... methods) {
    return new Composite("symmetric", methods);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Sequence().start(operator);
  }

  private final class Sequence extends AbstractSolver {
    private final int[] visits = Sweep.visits(methods.size(), type.equals("symmetric"));
    private final boolean additive = type.equals("additive");
    private final List<Solver> solvers = new ArrayList<>();

    @Override
    protected ParallelMode parallelMode() {
      return ParallelMode.DISTRIBUTED;
    }

    @Override
    protected void setUp(LinearOperator preconditionFrom) {
      for (int i = 0; i < methods.size(); i++) {
        if (i == solvers.size()) {
          solvers.add(resources.add(methods.get(i).build(preconditionFrom)));
        } else {
          solvers.get(i).update(preconditionFrom);
        }
      }
    }

    @Override
    protected void approximate(Vector b, Vector x) {
      solvers.getFirst().apply(b, x);
      for (int visit = 1; visit < visits.length; visit++) {
        Vector correction = spare(0);
        Vector residual = additive ? b : spare(1);
        if (!additive) {
          operator().residual(b, x, residual);
        }
        solvers.get(visits[visit]).apply(residual, correction);
        x.axpy(1, correction);
      }
    }

    @Override
    protected boolean usesOperator() {
      return !additive;
    }

    @Override
    public String name() {
      return solvers.stream()
          .map(Solver::name)
          .collect(Collectors.joining(", ", "composite(", ")"));
    }

    @Override
    public String view() {
      return "composite: "
          + type
          + "\n"
          + solvers.stream().map(Solver::view).collect(Collectors.joining()).indent(2);
    }
  }
}
