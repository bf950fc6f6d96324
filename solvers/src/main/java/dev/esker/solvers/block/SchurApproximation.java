package dev.esker.solvers.block;

import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.Csr;
import java.util.stream.Stream;

/** What a {@link Schur} factorisation builds the second field's preconditioner from. */
@FunctionalInterface
public interface SchurApproximation {
  /** Returns an operator that approximates S, which the caller closes. Each update asks again. */
  StructuredOperator of(SchurComplement complement);

  /**
   * The first that the problem gives of its own, the element and the mass matrix; else {@link
   * #selfp}.
   */
  static SchurApproximation automatic() {
    return complement ->
        Stream.of(Auxiliary.SCHUR, Auxiliary.SCHUR_ELEMENT, Auxiliary.SCHUR_MASS)
            .filter(kind -> complement.structure().auxiliary(kind).isPresent())
            .findFirst()
            .map(SchurApproximation::auxiliary)
            .orElseGet(SchurApproximation::selfp)
            .of(complement);
  }

  /** The block A11. */
  static SchurApproximation a11() {
    return complement -> complement.part(1, 1);
  }

  /** A11 - A10 diag(A00)^-1 A01, as in SIMPLE. */
  static SchurApproximation selfp() {
    return complement -> {
      DistributedCsr scaled =
          Operators.rowsDividedBy(
              complement.distributedCsr(0, 1), complement.part(0, 0).diagonal(), "selfp");
      return complement.approximatedBy(
          complement.distributedCsr(1, 1).plus(-1, complement.distributedCsr(1, 0).times(scaled)));
    };
  }

  /**
   * A11 less twice the diagonal of A10 diag(A00)^-1 A01. Where A00 is elliptic, that diagonal is
   * like the weighted mass matrix on every mesh, while the whole product is like a Laplacian and
   * misses the smooth pressures. The factor makes up for how much of the inverse of A00 its
   * diagonal misses.
   */
  static SchurApproximation diagonal() {
    return complement -> {
      double[] first =
          Require.nonzeroDiagonal(complement.part(0, 0).diagonal(), "the diagonal approximation");
      DistributedCsr last = complement.distributedCsr(1, 1);
      double[] product =
          complement.distributedCsr(1, 0).productDiagonal(first, complement.distributedCsr(0, 1));
      return complement.approximatedBy(
          last.withDiagonalBlock(last.diagonalBlock().plus(-2, Csr.ofDiagonal(product))));
    };
  }

  /**
   * S itself, which {@link Commutator} needs. A method that reads entries gets it as a dense
   * matrix.
   */
  static SchurApproximation self() {
    return complement -> complement;
  }

  /** A given matrix, which an update leaves as it is. */
  static SchurApproximation matrix(Csr approximation) {
    return complement -> complement.approximatedBy(approximation);
  }

  /** A matrix that the second field's structure offers. */
  static SchurApproximation auxiliary(Auxiliary kind) {
    return complement ->
        complement.approximatedBy(complement.auxiliary(kind, "this Schur approximation"));
  }

  /** The problem's weighted pressure mass matrix, or else its plain one with the sign of S. */
  static SchurApproximation mass() {
    return complement ->
        complement.structure().auxiliary(Auxiliary.SCHUR_MASS).isPresent()
            ? auxiliary(Auxiliary.SCHUR_MASS).of(complement)
            : complement.approximatedBy(
                complement.auxiliary(Auxiliary.MASS, "mass").scaled(complement.sign()));
  }
}
