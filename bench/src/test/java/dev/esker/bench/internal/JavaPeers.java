package dev.esker.bench.internal;

import dev.esker.sparse.Csr;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import no.uib.cipr.matrix.DenseVector;
import no.uib.cipr.matrix.sparse.AMG;
import no.uib.cipr.matrix.sparse.BiCGstab;
import no.uib.cipr.matrix.sparse.CG;
import no.uib.cipr.matrix.sparse.CompRowMatrix;
import no.uib.cipr.matrix.sparse.DefaultIterationMonitor;
import no.uib.cipr.matrix.sparse.FlexCompRowMatrix;
import no.uib.cipr.matrix.sparse.GMRES;
import no.uib.cipr.matrix.sparse.ICC;
import no.uib.cipr.matrix.sparse.ILU;
import no.uib.cipr.matrix.sparse.ILUT;
import no.uib.cipr.matrix.sparse.IterativeSolver;
import no.uib.cipr.matrix.sparse.IterativeSolverNotConvergedException;
import no.uib.cipr.matrix.sparse.SSOR;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.FillReducing;
import org.ejml.sparse.csc.factory.LinearSolverFactory_DSCC;
import org.ojalgo.equation.Equation;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.task.iterative.ConjugateGradientSolver;
import org.ojalgo.matrix.task.iterative.IterativeSolverTask;
import org.ojalgo.matrix.task.iterative.Preconditioner;
import org.ojalgo.matrix.task.iterative.QMRSolver;
import org.ojalgo.type.context.NumberContext;

/**
 * The sparse solvers of MTJ, ojAlgo and EJML. Converting the matrix to their types is not timed.
 */
final class JavaPeers {
  private static final int MOST_ITERATIONS = 100_000;

  /** Near the best for a grid of this size. */
  private static final double OMEGA = 1.85;

  static final class Result {
    final double[] x;
    final int iterations;

    Result(double[] x, int iterations) {
      this.x = x;
      this.iterations = iterations;
    }
  }

  private JavaPeers() {}

  /** Takes a name of the form library-method-preconditioner. */
  static Supplier<Result> prepare(String name, Csr a, double[] b, double tolerance) {
    String[] words = name.split("-", -1);
    return switch (words[0]) {
      case "mtj" -> mtj(words[1], words[2], a, b, tolerance);
      case "ojalgo" -> ojAlgo(words[1], words[2], a, b, tolerance);
      default -> ejml(words[1], a, b);
    };
  }

  private static Supplier<Result> mtj(
      String method, String preconditioner, Csr a, double[] b, double tolerance) {
    int[][] pattern = new int[a.rows()][];
    Arrays.setAll(
        pattern,
        row -> Arrays.copyOfRange(a.columnIndex(), a.rowStart()[row], a.rowStart()[row + 1]));
    var matrix = new CompRowMatrix(a.rows(), a.columns(), pattern);
    System.arraycopy(a.values(), 0, matrix.getData(), 0, a.entries());
    return () -> {
      var x = new DenseVector(b.length);
      IterativeSolver solver =
          switch (method) {
            case "cg" -> new CG(x);
            case "gmres" -> new GMRES(x, 100);
            default -> new BiCGstab(x);
          };
      var chosen =
          switch (preconditioner) {
            case "icc" -> new ICC(matrix.copy());
            case "ilu" -> new ILU(matrix.copy());
            case "ilut" -> new ILUT(new FlexCompRowMatrix(matrix));
            case "ssor" ->
                new SSOR(matrix.copy(), true, OMEGA, OMEGA) {
                  // It starts from the old values of its result, which CG cannot bear.
                  @Override
                  public no.uib.cipr.matrix.Vector apply(
                      no.uib.cipr.matrix.Vector r, no.uib.cipr.matrix.Vector z) {
                    return super.apply(r, z.zero());
                  }
                };
            case "amg" -> new AMG();
            default -> solver.getPreconditioner();
          };
      chosen.setMatrix(matrix);
      solver.setPreconditioner(chosen);
      // Its GMRES measures the preconditioned residual, which must fall further for the true one to
      // follow.
      var monitor =
          new DefaultIterationMonitor(
              MOST_ITERATIONS, method.equals("gmres") ? tolerance / 100 : tolerance, 0, 1e10);
      solver.setIterationMonitor(monitor);
      try {
        solver.solve(matrix, new DenseVector(b), x);
      } catch (IterativeSolverNotConvergedException e) {
        System.out.println(e.getReason());
      }
      return new Result(x.getData(), monitor.iterations());
    };
  }

  private static Supplier<Result> ojAlgo(
      String method, String preconditioner, Csr a, double[] b, double tolerance) {
    // Its test has an absolute part, so b is brought to length 1.
    double length = Math.sqrt(DoubleStream.of(b).map(value -> value * value).sum());
    List<Equation> equations = new ArrayList<>();
    for (int row = 0; row < a.rows(); row++) {
      Equation equation =
          Equation.sparse(row, a.columns(), a.rowStart()[row + 1] - a.rowStart()[row]);
      for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++) {
        equation.set(a.columnIndex()[k], a.values()[k]);
      }
      equation.setRHS(b[row] / length);
      equations.add(equation);
    }
    int digits = (int) Math.round(-Math.log10(tolerance));
    return () -> {
      IterativeSolverTask solver =
          method.equals("cg") ? new ConjugateGradientSolver() : new QMRSolver();
      solver
          .configurator()
          .accuracy(NumberContext.of(digits + 1, digits))
          .iterations(MOST_ITERATIONS)
          .preconditioner(
              preconditioner.equals("none")
                  ? Preconditioner.newIdentity()
                  : Preconditioner.newSSOR(method.equals("cg") ? OMEGA : 1));
      R064Store x = R064Store.FACTORY.make(b.length, 1);
      solver.resolve(equations, x);
      return new Result(DoubleStream.of(x.toRawCopy1D()).map(value -> value * length).toArray(), 0);
    };
  }

  /** It has only direct solvers, and no ordering that reduces fill. */
  private static Supplier<Result> ejml(String method, Csr a, double[] b) {
    Csr columns = a.transpose();
    var matrix = new DMatrixSparseCSC(a.rows(), a.columns(), 0);
    matrix.col_idx = columns.rowStart();
    matrix.nz_rows = columns.columnIndex();
    matrix.nz_values = columns.values();
    matrix.nz_length = a.entries();
    return () -> {
      var solver =
          method.equals("lu")
              ? LinearSolverFactory_DSCC.lu(FillReducing.NONE)
              : LinearSolverFactory_DSCC.cholesky(FillReducing.NONE);
      var x = new DMatrixRMaj(b.length, 1);
      if (solver.setA(matrix)) {
        solver.solve(DMatrixRMaj.wrap(b.length, 1, b), x);
      }
      return new Result(x.data, 1);
    };
  }
}
