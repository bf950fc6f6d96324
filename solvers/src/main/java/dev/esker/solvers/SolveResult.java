package dev.esker.solvers;

import dev.esker.backend.Traffic;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * How a solve ended.
 *
 * @param reason why it ended
 * @param iterations the number of outer iterations
 * @param residual |b - A x| / |b|, recomputed from the x that is returned
 * @param history the relative residual at the start and after each iteration, as the method saw it
 * @param traffic what passed between the host and the device meanwhile, from any thread
 */
public record SolveResult(
    StopReason reason, int iterations, double residual, List<Double> history, Traffic traffic) {
  public SolveResult {
    history = history instanceof ResultHistory ? history : List.copyOf(history);
  }

  /** Returns this result with an account of its accuracy. */
  public SolveResult withAccuracy(Accuracy accuracy) {
    return new SolveResult(
        reason, iterations, residual, new ResultHistory(history, accuracy), traffic);
  }

  /** Returns how good x is: its backward error, estimates of its error, and any warnings. */
  public Accuracy accuracy() {
    return history instanceof ResultHistory carrier ? carrier.accuracy : Accuracy.UNKNOWN;
  }

  /** Returns {@link Accuracy#backwardError}. */
  public double backwardError() {
    return accuracy().backwardError();
  }

  public boolean converged() {
    return reason == StopReason.CONVERGED;
  }

  @Override
  public String toString() {
    return String.format(
            Locale.ROOT, "%s after %d iterations, residual %.2e", reason, iterations, residual)
        + accuracy().warnings().stream()
            .map(
                warning ->
                    ". " + warning.substring(0, warning.length() - (warning.endsWith(".") ? 1 : 0)))
            .collect(Collectors.joining());
  }
}
