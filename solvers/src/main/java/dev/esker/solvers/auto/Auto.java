package dev.esker.solvers.auto;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.Monitor;
import dev.esker.solvers.StoppingCriterion;
import dev.esker.solvers.Structure;
import dev.esker.solvers.Tolerance;
import dev.esker.solvers.options.Options;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Chooses a method from the properties of a matrix. Each setter returns a changed copy. */
public final class Auto implements Method {
  private final Options given;
  private final long memory;
  private final Consumer<String> report;
  private final Monitor monitor;
  private final @Nullable StoppingCriterion criterion;

  Auto(
      Options given,
      long memory,
      Consumer<String> report,
      Monitor monitor,
      @Nullable StoppingCriterion criterion) {
    this.given = given;
    this.memory = memory;
    this.report = report;
    this.monitor = monitor;
    this.criterion = criterion;
  }

  /** Sets the residual to reach, relative to b; by default 1e-8. */
  public Auto rtol(double value) {
    return options(Options.parse("-ksp_rtol " + Tolerance.DEFAULT.withRtol(value).rtol()));
  }

  /** Adds options, which win over those of every choice. */
  public Auto options(Options more) {
    return new Auto(given.plus(more), memory, report, monitor, criterion);
  }

  /** Limits the predicted bytes of a factorisation; by default to half of the heap. */
  public Auto memory(long bytes) {
    if (bytes <= 0) {
      throw new InvalidInputException("the memory budget must be positive, not " + bytes);
    }
    return new Auto(given, bytes, report, monitor, criterion);
  }

  /** Sends the text of {@code -ksp_monitor} and {@code -ksp_view} elsewhere than to the log. */
  public Auto report(Consumer<String> target) {
    return new Auto(given, memory, target, monitor, criterion);
  }

  /** Sets what watches each attempt. */
  public Auto monitor(Monitor value) {
    return new Auto(given, memory, report, value, criterion);
  }

  /** Adds a reason to end a solve early. Its clock and its count run on through all attempts. */
  public Auto stopWhen(StoppingCriterion added) {
    return new Auto(
        given, memory, report, monitor, criterion == null ? added : criterion.or(added));
  }

  /** Returns the first choice for an operator, with no set-up. */
  public Choice suggest(LinearOperator operator) {
    return new Ranking(operator, memory).next().orElseThrow().toChoice("");
  }

  @Override
  public AutoSolver build(LinearOperator operator) {
    Structure structure = Structure.of(operator);
    var solver =
        new AutoSolver(
            operator,
            memory,
            candidate -> candidate.toMethod(given, structure, report).monitor(monitor));
    solver.setStoppingCriterion(criterion);
    return solver;
  }
}
