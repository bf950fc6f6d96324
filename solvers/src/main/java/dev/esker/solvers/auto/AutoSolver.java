package dev.esker.solvers.auto;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.error.EskerException;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.Solver;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.Tolerance;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs the best method so far, and sets up the next one in the middle of a solve if it stalls.
 * Later solves keep the stronger method. A result counts the iterations of all attempts.
 */
public final class AutoSolver implements Solver {
  /** A method is judged after this many iterations. */
  private static final int TRIAL = 100;

  /** It goes on if its rate promises the tolerance within this many more. */
  private static final int PATIENCE = 300;

  /**
   * A residual below this many roundings of |A| |x| is the arithmetic's fault, not the method's.
   */
  private static final double ROUNDINGS = 10;

  private final Ladder ladder;
  private final Function<Choice, Krylov> methods;
  private final List<Choice> choices = new ArrayList<>();
  private LinearOperator operator;
  private LinearOperator preconditionFrom;
  private Solver current;
  private Tolerance tolerance;
  private @Nullable EskerException failure;

  AutoSolver(LinearOperator operator, Ladder ladder, Function<Choice, Krylov> methods) {
    this.operator = operator;
    this.preconditionFrom = operator;
    this.ladder = ladder;
    this.methods = methods;
    current = buildNext("").orElseThrow(() -> requireNonNull(failure));
    tolerance = current.tolerance();
  }

  /** Returns the methods that have been set up, in order. The last is in use. */
  public List<Choice> choices() {
    return List.copyOf(choices);
  }

  /**
   * Sets up the next method that can be. Options that suited the first choice may not suit a later
   * one.
   */
  private Optional<Solver> buildNext(String cause) {
    var story = new StringBuilder(cause);
    for (var choice = ladder.next(); choice.isPresent(); choice = ladder.next()) {
      Krylov first = choices.isEmpty() && failure == null ? methods.apply(choice.get()) : null;
      try {
        Solver built =
            (first == null ? methods.apply(choice.get()) : first).build(operator, preconditionFrom);
        choices.add(new Choice(story + choice.get().why(), choice.get().options()));
        return Optional.of(built);
      } catch (InvalidInputException | InsufficientMemoryException e) {
        if (Ranks.of(operator).size() > 1) {
          // The other ranks may not have failed, and would wait for this one for ever.
          throw e;
        }
        failure = failure == null ? e : failure;
        story.append("a set-up failed (").append(e.getMessage()).append("); ");
      }
    }
    return Optional.empty();
  }

  private boolean strengthen(SolveResult last) {
    Optional<Solver> next =
        buildNext(
            String.format(
                Locale.ROOT, "%s got no further than %.1e; ", current.name(), last.residual()));
    next.ifPresent(
        built -> {
          current.close();
          current = built;
        });
    return next.isPresent();
  }

  @Override
  public SolveResult solve(Vector b, Vector x) {
    try (Vector best = operator.newVector()) {
      best.copyFrom(x);
      SolveResult last = run(b, x, TRIAL, 0);
      SolveResult total = last;
      double bestResidual = last.history().getFirst();
      boolean extended = false;
      while (!last.converged()
          && last.reason() != StopReason.INTERRUPTED
          && total.iterations() < tolerance.maxIterations()
          && !isAtRoundingLevel(last, b, x)) {
        if (last.residual() < bestResidual) {
          bestResidual = last.residual();
          best.copyFrom(x);
        }
        boolean unfinished = last.reason() == StopReason.ITERATION_LIMIT;
        int steps = TRIAL;
        if (unfinished && !extended && isPromising(last, b)) {
          steps = PATIENCE;
          extended = true;
        } else if (strengthen(last)) {
          x.copyFrom(best);
          extended = false;
        } else if (unfinished) {
          return joined(total, run(b, x, Integer.MAX_VALUE, total.iterations()));
        } else {
          break;
        }
        last = run(b, x, steps, total.iterations());
        total = joined(total, last);
      }
      return total;
    }
  }

  private SolveResult run(Vector b, Vector x, int steps, int taken) {
    current.setTolerance(
        tolerance.withMaxIterations(Math.min(steps, tolerance.maxIterations() - taken)));
    return current.solve(b, x);
  }

  private boolean isPromising(SolveResult trial, Vector b) {
    double halfway = trial.history().get(trial.history().size() / 2);
    double projected =
        trial.residual() * Math.pow(trial.residual() / halfway, 2.0 * PATIENCE / TRIAL);
    return projected <= Math.max(tolerance.rtol(), tolerance.atol() / b.norm());
  }

  private boolean isAtRoundingLevel(SolveResult result, Vector b, Vector x) {
    LocalMatrix matrix = Operators.stored(operator);
    if (result.reason() != StopReason.STAGNATED || matrix == null) {
      return false;
    }
    Csr a = matrix.csr();
    double[] values = x.toArray();
    double norm = b.norm();
    double squares = 0;
    for (int row = 0; row < a.rows(); row++) {
      double sum = 0;
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        sum += Math.abs(a.values()[k] * values[a.columnIndex()[k]]) / norm;
      }
      squares += sum * sum;
    }
    return result.residual() <= ROUNDINGS * Math.ulp(0.5) * Math.sqrt(squares);
  }

  private static SolveResult joined(SolveResult earlier, SolveResult later) {
    return new SolveResult(
        later.reason(),
        earlier.iterations() + later.iterations(),
        later.residual(),
        Stream.concat(earlier.history().stream(), later.history().stream().skip(1)).toList(),
        earlier.traffic().plus(later.traffic()));
  }

  @Override
  public void apply(Vector b, Vector x) {
    current.setTolerance(tolerance);
    current.apply(b, x);
  }

  @Override
  public void update(LinearOperator a, LinearOperator from) {
    current.update(a, from);
    operator = a;
    preconditionFrom = from;
  }

  @Override
  public Tolerance tolerance() {
    return tolerance;
  }

  @Override
  public void setTolerance(Tolerance value) {
    tolerance = value;
  }

  @Override
  public String name() {
    return current.name();
  }

  @Override
  public Optional<FactorSize> factorSize() {
    return current.factorSize();
  }

  @Override
  public String view() {
    return "auto: " + choices.getLast().why() + "\n" + current.view().indent(2);
  }

  @Override
  public Backend backend() {
    return current.backend();
  }

  @Override
  public long bytesToMove(Backend target) {
    return current.bytesToMove(target);
  }

  @Override
  public void moveTo(Backend target) {
    current.moveTo(target);
  }

  @Override
  public void close() {
    current.close();
  }
}
