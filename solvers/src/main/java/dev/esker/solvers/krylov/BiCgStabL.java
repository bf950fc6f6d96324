package dev.esker.solvers.krylov;

import dev.esker.Vector;
import dev.esker.solvers.dense.internal.Inverter;
import dev.esker.solvers.iteration.internal.Iteration;
import dev.esker.solvers.iteration.internal.ResidualBehaviour;
import java.util.Arrays;

/**
 * BiCGStab(l) (Sleijpen and Fokkema, 1993): l BiCG steps, and then a polynomial of degree l that
 * minimises the residual, which copes with the complex eigenvalues of strong convection. Each BiCG
 * step counts as an iteration, and costs two products and two preconditioner applications. The
 * preconditioned vectors are kept too, so that x is at hand even under a float preconditioner.
 */
final class BiCgStabL extends KrylovSolver {
  private static final ResidualBehaviour BEHAVIOUR = new ResidualBehaviour(200, true, true);

  private final int degree;

  /** r_j = (A M)^j r and u_j = (A M)^j u, for the residual r and the direction u. */
  private final Vector[] residuals;

  private final Vector[] directions;

  /** M r_j and M u_j. */
  private final Vector[] preconditionedResiduals;

  private final Vector[] preconditionedDirections;

  /** Holds r_1 to r_l, or u_1 to u_l, as the operands of one update. */
  private final Vector[] higher;

  /**
   * The normal equations for the polynomial's coefficients gamma, and room for one of their rows.
   */
  private final double[] gram;

  private final double[] row;
  private final double[] gamma;
  private final Inverter inverter;

  BiCgStabL(Krylov method) {
    super(method);
    degree = method.order;
    residuals = new Vector[degree + 1];
    directions = new Vector[degree + 1];
    preconditionedResiduals = new Vector[degree];
    preconditionedDirections = new Vector[degree];
    higher = new Vector[degree];
    gram = new double[degree * degree];
    row = new double[degree + 1];
    gamma = new double[degree];
    inverter = new Inverter(degree);
  }

  @Override
  protected void iterate(Iteration run, Vector r, Vector x) {
    Vector shadow = work.get(0);
    shadow.copyFrom(r);
    residuals[0] = r;
    directions[0] = work.get(1);
    for (int j = 0; j < degree; j++) {
      residuals[j + 1] = work.get(4 * j + 2);
      directions[j + 1] = work.get(4 * j + 3);
      preconditionedResiduals[j] = work.get(4 * j + 4);
      preconditionedDirections[j] = work.get(4 * j + 5);
    }
    // alpha / rho is all that a step needs of the one before it.
    double alphaOverRho = 0;
    for (int step = 0; run.continues(); step++) {
      int j = step % degree;
      double rho = shadow.dot(residuals[j]);
      double beta = alphaOverRho * rho;
      for (int i = 0; i <= j; i++) {
        directions[i].axpby(1, residuals[i], -beta); // u_i = r_i - beta u_i
        if (i < j) {
          preconditionedDirections[i].axpby(1, preconditionedResiduals[i], -beta);
        }
      }
      precondition(run, directions[j], preconditionedDirections[j]);
      run.multiply(preconditionedDirections[j], directions[j + 1]);
      alphaOverRho = 1 / shadow.dot(directions[j + 1]);
      double alpha = alphaOverRho * rho;
      if (rho == 0 || Double.isInfinite(alpha)) {
        run.breakDown(step == 0);
        return;
      }
      double norm = biCgStep(j, alpha, run.scale(), x);
      if (!run.reachesGoal(norm)) {
        precondition(run, residuals[j], preconditionedResiduals[j]);
        run.multiply(preconditionedResiduals[j], residuals[j + 1]);
        if (j == degree - 1) {
          norm = minimise(run.scale(), x);
          alphaOverRho /= gamma[degree - 1];
        }
      }
      if (run.countStep(norm) && !Double.isFinite(alphaOverRho)) {
        run.restart();
      }
      run.offerIterate();
    }
  }

  /** x = x + alpha M u_0 and r_i = r_i - alpha u_(i+1); returns the norm of r_0. */
  private double biCgStep(int j, double alpha, double scale, Vector x) {
    x.axpy(alpha * scale, preconditionedDirections[0]);
    for (int i = 1; i <= j; i++) {
      residuals[i].axpy(-alpha, directions[i + 1]);
      preconditionedResiduals[i - 1].axpy(-alpha, preconditionedDirections[i]);
    }
    return residuals[0].axpyAndNorm(-alpha, directions[1]);
  }

  /**
   * Applies the polynomial that minimises the residual, leaves its negated coefficients in gamma,
   * and returns the residual's norm.
   */
  private double minimise(double scale, Vector x) {
    for (int i = 0; i < degree; i++) {
      residuals[i + 1].dots(residuals, degree + 1, row);
      System.arraycopy(row, 1, gram, i * degree, degree);
      gamma[i] = row[0];
    }
    inverter.invert(gram, 0);
    Arrays.fill(row, 0);
    for (int k = 0; k < gram.length; k++) {
      row[k / degree] += gram[k] * gamma[k % degree];
    }
    for (int i = 0; i < degree; i++) {
      gamma[i] = -row[i];
      row[i] *= scale;
    }
    x.combine(row, preconditionedResiduals, degree, 1);
    System.arraycopy(directions, 1, higher, 0, degree);
    directions[0].combine(gamma, higher, degree, 1);
    System.arraycopy(residuals, 1, higher, 0, degree);
    return residuals[0].combineAndNorm(gamma, higher, degree, 1);
  }

  @Override
  protected ResidualBehaviour residualBehaviour() {
    return BEHAVIOUR;
  }

  @Override
  String settings() {
    return ", degree " + degree;
  }
}
