package dev.esker.solvers.auto;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.error.EskerException;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.FactorSize;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.Solver;
import dev.esker.solvers.StopReason;
import dev.esker.solvers.StoppingCriterion;
import dev.esker.solvers.Tolerance;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.krylov.Krylov;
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
  private final Ranking ranking;
  private final Function<Candidate, Krylov> methods;
  private final List<Choice> choices = new ArrayList<>();
  private LinearOperator operator;
  private LinearOperator preconditionFrom;
  private Solver current;
  private Tolerance tolerance;
  private @Nullable StoppingCriterion criterion;
  private long solveStartNanos;
  private @Nullable EskerException failure;

  AutoSolver(LinearOperator operator, Ranking ranking, Function<Candidate, Krylov> methods) {
    this.operator = operator;
    this.preconditionFrom = operator;
    this.ranking = ranking;
    this.methods = methods;
    current = buildNext("").orElseThrow(() -> requireNonNull(failure));
    tolerance = current.tolerance();
  }

  /** Returns the methods that have been set up, in order. The last is in use. */
  public List<Choice> choices() {
    return List.copyOf(choices);
  }

  /**
   * Sets up the next method whose set-up succeeds. A user's option that the first candidate refuses
   * is an error; one that only a later candidate refuses just rules that candidate out.
   */
  private Optional<Solver> buildNext(String cause) {
    var story = new StringBuilder(cause);
    for (var next = ranking.next(); next.isPresent(); next = ranking.next()) {
      Candidate candidate = next.get();
      Krylov checked = choices.isEmpty() && failure == null ? methods.apply(candidate) : null;
      try {
        Krylov method = checked != null ? checked : methods.apply(candidate);
        Solver built = method.build(operator, preconditionFrom);
        choices.add(candidate.toChoice(story.toString()));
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

  private boolean fallBack(SolveResult last) {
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
      solveStartNanos = System.nanoTime();
      SolveResult last = run(b, x, Fallback.TRIAL_ITERATIONS, 0);
      SolveResult total = last;
      double bestResidual = last.history().getFirst();
      boolean extended = false;
      while (!last.converged()
          && last.reason() != StopReason.INTERRUPTED
          && total.iterations() < tolerance.maxIterations()
          && !Fallback.isAtRoundingLevel(last, operator, b, x)) {
        if (last.residual() < bestResidual) {
          bestResidual = last.residual();
          best.copyFrom(x);
        }
        boolean unfinished = last.reason() == StopReason.ITERATION_LIMIT;
        int steps = Fallback.TRIAL_ITERATIONS;
        if (unfinished && !extended && Fallback.isPromising(last, tolerance, b.norm())) {
          steps = Fallback.FURTHER_ITERATIONS;
          extended = true;
        } else if (fallBack(last)) {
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
    current.setStoppingCriterion(
        criterion == null ? null : new ContinuedCriterion(criterion, taken, solveStartNanos));
    return current.solve(b, x);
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
    current.setStoppingCriterion(criterion);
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
  public void setStoppingCriterion(@Nullable StoppingCriterion value) {
    criterion = value;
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
