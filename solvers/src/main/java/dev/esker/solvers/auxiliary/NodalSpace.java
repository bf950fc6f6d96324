package dev.esker.solvers.auxiliary;

import dev.esker.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Functions on the vertices, with the map that takes them to the edges, and their Galerkin matrix.
 * A function with no energy is left out: that of a vertex which no free edge touches, or a gradient
 * where the mass term is zero.
 */
record NodalSpace(Csr prolongation, Csr matrix) {
  /** A sum that is this small, relative to its terms, cannot be told from rounding errors. */
  private static final double ROUNDING = 1e-14;

  /** A diagonal entry must exceed its rounding errors by this factor. */
  private static final double MARGIN = 100;

  /**
   * The matrix may be singular, as for a conductor in an insulator. Raising its diagonal by this
   * share, and by its rounding errors, keeps it definite when multigrid rounds it to float.
   */
  private static final double SHIFT = 1e-7;

  /** Joins the ranges of several maps, and leaves out the couplings between them. */
  static NodalSpace of(Csr a, List<Csr> prolongations) {
    double[] diagonal = a.diagonal();
    List<NodalSpace> parts = prolongations.stream().map(p -> of(a, diagonal, p)).toList();
    Csr[][] blocks = new Csr[parts.size()][parts.size()];
    for (int i = 0; i < blocks.length; i++) {
      Csr own = parts.get(i).matrix;
      Arrays.setAll(blocks[i], j -> Csr.builder(own.rows(), parts.get(j).matrix.rows()).build());
      blocks[i][i] = own;
    }
    Csr[] columns = parts.stream().map(NodalSpace::prolongation).toArray(Csr[]::new);
    return new NodalSpace(Csr.ofBlocks(new Csr[][] {columns}), Csr.ofBlocks(blocks));
  }

  private static NodalSpace of(Csr a, double[] diagonal, Csr p) {
    Csr galerkin = a.galerkin(p);
    double[] energy = galerkin.diagonal();
    double[] noise = roundingErrors(diagonal, p);
    int[] kept =
        IntStream.range(0, energy.length)
            .filter(vertex -> Math.abs(energy[vertex]) > MARGIN * noise[vertex])
            .toArray();
    double[] shifts =
        IntStream.of(kept)
            .mapToDouble(
                vertex -> SHIFT * energy[vertex] + Math.copySign(noise[vertex], energy[vertex]))
            .toArray();
    return new NodalSpace(
        p.submatrix(IntStream.range(0, p.rows()).toArray(), kept),
        galerkin.submatrix(kept, kept).plus(1, Csr.ofDiagonal(shifts)));
  }

  /** Estimates the rounding error in each row of P^T A P, from the diagonal of P^T |diag A| P. */
  private static double[] roundingErrors(double[] diagonal, Csr p) {
    double[] errors = new double[p.columns()];
    for (int edge = 0; edge < p.rows(); edge++) {
      for (int k = p.rowStart()[edge]; k < p.rowStart()[edge + 1]; k++) {
        double weight = p.values()[k];
        errors[p.columnIndex()[k]] += ROUNDING * Math.abs(diagonal[edge]) * weight * weight;
      }
    }
    return errors;
  }
}
