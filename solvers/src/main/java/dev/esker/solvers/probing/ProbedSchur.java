package dev.esker.solvers.probing;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.block.SchurApproximation;
import dev.esker.solvers.block.SchurComplement;
import dev.esker.sparse.Csr;
import java.util.function.Function;

/**
 * Approximates a Schur complement by probing it, with the first field's solver as the splitting F
 * (Siefert and de Sturler, 2006). That solver should be a fixed linear map, as one multigrid cycle
 * or an incomplete factorisation is. Set-up costs one of its solves for each colour. Each setter
 * returns a changed copy.
 */
public final class ProbedSchur implements SchurApproximation {
  private final Function<SchurComplement, Csr> pattern;
  private final ColumnColouring colouring;
  private final boolean banded;
  private final boolean symmetric;

  private ProbedSchur(
      Function<SchurComplement, Csr> pattern,
      ColumnColouring colouring,
      boolean banded,
      boolean symmetric) {
    this.pattern = pattern;
    this.colouring = colouring;
    this.banded = banded;
    this.symmetric = symmetric;
  }

  private static ProbedSchur of(Function<SchurComplement, Csr> pattern) {
    return new ProbedSchur(pattern, ColumnColouring.greedy(), false, false);
  }

  /** Probes on the stored entries of a matrix, and the diagonal. */
  public static ProbedSchur on(Csr pattern) {
    return of(_ -> pattern);
  }

  /** Probes on the second field's {@link Auxiliary#PATTERN}. */
  public static ProbedSchur onOfferedPattern() {
    return of(
        complement ->
            complement
                .structure()
                .auxiliary(Auxiliary.PATTERN)
                .orElseThrow(
                    () -> new InvalidInputException("this problem gives no pattern to probe on"))
                .get());
  }

  /** Probes on {@link ProbePatterns#stencil}. */
  public static ProbedSchur stencil(int width, int points) {
    var _ = ProbePatterns.stencil(0, width, points);
    return of(complement -> ProbePatterns.stencil(complement.rows(), width, points));
  }

  /** Probes on {@link ProbePatterns#algebraic}, which needs nothing but the matrix. */
  public static ProbedSchur algebraic(int power) {
    ProbePatterns.checkedPower(power);
    return of(complement -> ProbePatterns.algebraic(complement, power));
  }

  /** Sets the colouring; by default the greedy one. */
  public ProbedSchur colouring(ColumnColouring value) {
    return new ProbedSchur(pattern, value, banded, symmetric);
  }

  /**
   * Probes for a band, with as many vectors as the pattern would take: the baseline to compare
   * with.
   */
  public ProbedSchur banded() {
    return new ProbedSchur(pattern, colouring, true, symmetric);
  }

  /** Averages the result with its transpose, for a method that needs symmetry. */
  public ProbedSchur symmetric() {
    return new ProbedSchur(pattern, colouring, banded, true);
  }

  @Override
  public StructuredOperator of(SchurComplement complement) {
    Csr given = pattern.apply(complement);
    if (given.rows() != complement.rows() || given.columns() != complement.rows()) {
      throw new InvalidInputException(
          "the Schur complement has " + complement.rows() + " rows, but its pattern is a " + given);
    }
    Probing probing = Probing.structured(ProbePatterns.withDiagonal(given), colouring);
    Csr probed =
        (banded && complement.rows() > 0
                ? Probing.banded(complement.rows(), probing.vectors())
                : probing)
            .probe(complement);
    return complement.approximatedBy(
        symmetric ? probed.plus(1, probed.transpose()).scaled(0.5) : probed);
  }
}
