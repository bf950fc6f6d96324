package dev.esker.solvers.probing;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.vectors.internal.Workspace;

/**
 * The system M A x = M b, for a preconditioner M that is a fixed linear map. On A = [A00 B^T; C D],
 * with F^-1 as the first field's solver and S2 near C F^-1 B^T - D, {@code Schur.diagonal} as M
 * gives system (2.1) of Siefert and de Sturler (2006), and {@code Schur.full} their related system
 * (2.4).
 *
 * <p>A solve of it measures M (b - A x), not b - A x. Used as an ordinary preconditioner, M gives
 * the same eigenvalues and the true residual. Moving this operator moves A and M.
 */
public final class PreconditionedSystem implements LinearOperator, AutoCloseable {
  private final LinearOperator a;
  private final Solver preconditioner;
  private final Workspace work;

  private PreconditionedSystem(LinearOperator a, Solver preconditioner) {
    this.a = a;
    this.preconditioner = preconditioner;
    work = new Workspace(a::newVector);
  }

  /** Builds the preconditioner. Closing the system closes that, but not A. */
  public static PreconditionedSystem of(LinearOperator a, Method preconditioner) {
    return new PreconditionedSystem(a, preconditioner.build(a));
  }

  /** Returns M b, in a new vector. */
  public Vector rightHandSide(Vector b) {
    Vector result = newVector();
    preconditioner.apply(b, result);
    return result;
  }

  @Override
  public void apply(Vector x, Vector y) {
    a.apply(x, work.get(0));
    preconditioner.apply(work.get(0), y);
  }

  @Override
  public int rows() {
    return a.rows();
  }

  @Override
  public int columns() {
    return a.columns();
  }

  @Override
  public Vector newVector() {
    return a.newVector();
  }

  @Override
  public Backend backend() {
    return preconditioner.backend();
  }

  @Override
  public long bytesToMove(Backend target) {
    return preconditioner.bytesToMove(target);
  }

  @Override
  public void moveTo(Backend target) {
    preconditioner.moveTo(target);
    work.close();
  }

  @Override
  public void close() {
    preconditioner.close();
    work.close();
  }
}
