package dev.esker.models.internal;

import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.sparse.Csr;

/** One sparse matrix, with its right-hand side and structure. No array is copied. */
public final class AssembledSystem {
  private final Csr matrix;
  private final double[] rightHandSide;
  private final Structure structure;

  public AssembledSystem(Csr matrix, double[] rightHandSide, Structure structure) {
    this.matrix = matrix;
    this.rightHandSide = rightHandSide;
    this.structure = structure;
  }

  /** Returns a new operator on the host, which the caller closes. */
  public StructuredOperator operator() {
    return AssembledOperator.of(matrix, structure);
  }

  public Csr matrix() {
    return matrix;
  }

  public double[] rightHandSide() {
    return rightHandSide;
  }

  public Structure structure() {
    return structure;
  }
}
