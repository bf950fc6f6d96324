package dev.esker.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TerminalTest {
  private static final String FIRST = "-ksp_type cg -pc_type jacobi";
  private static final String SECOND = "-ksp_type gmres -ksp_gmres_restart 100 -pc_type cholesky";

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  private Duration now = Duration.ZERO;

  private Terminal terminal(boolean interactive) {
    return new Terminal(
        new PrintWriter(out, true),
        new PrintWriter(err, true),
        interactive,
        null,
        () -> now.toNanos());
  }

  @Test
  void aLogHearsOfTheMethodsOnlyOnceTheSolveIsLong() {
    Terminal terminal = terminal(false);
    terminal.choice(FIRST, "cheap");
    now = Duration.ofSeconds(9);
    terminal.iteration(40, 0.5);
    terminal.choice(SECOND, "too\nslow");
    assertThat(err.toString()).isEmpty();

    now = Duration.ofSeconds(11);
    terminal.iteration(1, 2e-7);
    terminal.iteration(2, 1e-12);
    assertThat(err.toString().lines())
        .containsExactly(
            "esker: trying " + FIRST + ": cheap",
            "esker: trying " + SECOND + ": too?slow",
            "esker: iteration 1, residual 2.0e-07");
    assertThat(out.toString()).isEmpty();
  }

  @Test
  void aTerminalShowsTheRunningMethodAndKeepsEachChange() {
    Terminal terminal = terminal(true);
    terminal.choice(FIRST, "cheap");
    terminal.iteration(40, 0.5);
    terminal.choice(SECOND, "too slow");
    assertThat(err.toString())
        .containsSubsequence(
            "Setting up cg + jacobi",
            "iteration 40, residual 5.0e-01, cg + jacobi",
            "esker: changing to gmres + cholesky: too slow" + System.lineSeparator(),
            "Setting up gmres + cholesky");
  }
}
