package dev.esker.models.internal.problems;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.FormOperator;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.sparse.Csr;
import java.util.function.Supplier;

/** A linear system, with what is known about it beyond the matrix. */
public final class Problem {
  private final Supplier<StructuredOperator> operators;
  private final double[] rightHandSide;
  private final Structure structure;
  private final long entries;

  /** Takes the right-hand side over, with no copy. */
  public Problem(Csr matrix, double[] rightHandSide, Structure structure) {
    this(() -> AssembledOperator.of(matrix, structure), matrix.entries(), rightHandSide, structure);
    if (matrix.rows() != matrix.columns()) {
      throw new InvalidInputException("only square systems can be solved, not a " + matrix);
    }
    if (rightHandSide.length != matrix.rows()) {
      throw new InvalidInputException(
          "the right-hand side has "
              + rightHandSide.length
              + " entries, but the matrix has "
              + matrix.rows()
              + " rows");
    }
  }

  Problem(Form form, MatrixType type, double[] rightHandSide, Structure structure) {
    this(FormOperator.prepare(form, structure, type), form.entries(), rightHandSide, structure);
  }

  /** Takes a source of operators, each of which its user closes. */
  public Problem(
      Supplier<StructuredOperator> operators,
      long entries,
      double[] rightHandSide,
      Structure structure) {
    this.operators = operators;
    this.entries = entries;
    this.rightHandSide = rightHandSide;
    this.structure = structure;
  }

  /**
   * Returns a new operator on the host, which carries the structure and shares the problem's
   * arrays.
   */
  public StructuredOperator operator() {
    return operators.get();
  }

  /** Returns the matrix. Unless the problem holds it as one, each call assembles it. */
  public Csr matrix() {
    try (StructuredOperator operator = operator()) {
      return operator.assemble();
    }
  }

  public int rows() {
    return rightHandSide.length;
  }

  /** Returns the number of entries that the matrix stores, or would if it were assembled. */
  public long entries() {
    return entries;
  }

  /** Returns the problem's own array, which must not be changed. */
  public double[] rightHandSide() {
    return rightHandSide;
  }

  public Structure structure() {
    return structure;
  }
}
