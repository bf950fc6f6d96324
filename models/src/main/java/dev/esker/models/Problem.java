package dev.esker.models;

import dev.esker.models.internal.AssembledSystem;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.FormOperator;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.sparse.Csr;
import java.util.function.Supplier;

/** A model's linear system A x = b, with what is known about it beyond the matrix. */
public final class Problem {
  private final Supplier<StructuredOperator> operators;
  private final long entries;
  private final double[] rightHandSide;
  private final Structure structure;

  Problem(AssembledSystem system) {
    operators = system::operator;
    entries = system.matrix().entries();
    rightHandSide = system.rightHandSide();
    structure = system.structure();
  }

  Problem(Form form, MatrixType type, double[] rightHandSide, Structure structure) {
    operators = FormOperator.prepare(form, structure, type);
    entries = form.entries();
    this.rightHandSide = rightHandSide;
    this.structure = structure;
  }

  /**
   * Returns A as a new operator on the host, which the caller closes. It carries the structure and
   * shares the problem's entries, so nothing is assembled again.
   */
  public StructuredOperator operator() {
    return operators.get();
  }

  /** Returns A as one matrix. Unless it is stored as {@code AIJ}, each call assembles it. */
  public Csr matrix() {
    try (StructuredOperator operator = operator()) {
      return operator.assemble();
    }
  }

  /** Returns the number of equations, which is also the number of unknowns. */
  public int rows() {
    return rightHandSide.length;
  }

  /** Returns the number of entries that the matrix stores, or would if it were assembled. */
  public long entries() {
    return entries;
  }

  /** Returns a copy of b. */
  public double[] rightHandSide() {
    return rightHandSide.clone();
  }

  /** Returns what preconditioners may use, such as fields, prolongations and mass matrices. */
  public Structure structure() {
    return structure;
  }
}
