package dev.esker.solvers.options;

import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.solvers.Method;
import dev.esker.solvers.Monitor;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.SolveResult;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.Tolerance;
import dev.esker.solvers.krylov.Krylov;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the {@code -ksp_} options of one solver. */
final class KrylovOptions {
  static final Tolerance INNER = Tolerance.DEFAULT.withRtol(1e-5);
  private static final String PREONLY = "preonly";

  private final Consumer<String> report;

  KrylovOptions(Consumer<String> report) {
    this.report = report;
  }

  Krylov outermost(Scope scope, Structure structure) {
    scope.choice(Option.MAT_TYPE);
    Krylov krylov =
        krylov(
            scope,
            scope.choice(Option.KSP_TYPE, "gmres"),
            Tolerance.DEFAULT,
            preconditioner(scope, structure, "jacobi"));
    boolean view = scope.flag(Option.KSP_VIEW);
    boolean reason = scope.flag(Option.KSP_CONVERGED_REASON);
    if (!view && !reason) {
      return krylov;
    }
    return krylov.monitor(
        new Monitor() {
          @Override
          public void iteration(int iteration, double residual) {}

          @Override
          public void finished(Solver solver, SolveResult result) {
            if (view) {
              report.accept(solver.view() + placement(solver.backend(), result));
            }
            if (reason) {
              report.accept(result.toString());
            }
          }
        });
  }

  private static String placement(Backend backend, SolveResult result) {
    String where = "on " + backend.name() + ": " + backend.description();
    return backend.equals(Backends.host()) ? where : where + "\nin the solve: " + result.traffic();
  }

  /** Reads a nested solver, which by default is its preconditioner alone. */
  Method inner(Scope scope, Structure structure, String preconditionerType) {
    return inner(scope, structure, PREONLY, preconditionerType, INNER);
  }

  Method inner(
      Scope scope,
      Structure structure,
      String krylovType,
      String preconditionerType,
      Tolerance stop) {
    String type = scope.choice(Option.KSP_TYPE, krylovType);
    Method preconditioner = preconditioner(scope, structure, preconditionerType);
    if (!type.equals(PREONLY)) {
      return krylov(scope, type, stop, preconditioner);
    }
    Krylov once = Krylov.richardson().steps(1);
    if (scope.flag(Option.KSP_CONSTANT_NULL_SPACE)) {
      once = once.nullSpace(NullSpace.constants());
    } else if (preconditioner != null) {
      return preconditioner;
    }
    return preconditioner == null ? once : once.preconditioner(preconditioner);
  }

  /** Returns the preconditioner, or null for none. */
  @Nullable Method preconditioner(Scope scope, Structure structure, String fallback) {
    return new PreconditionerOptions(this, scope, structure).read(fallback);
  }

  private Krylov krylov(Scope scope, String type, Tolerance stop, @Nullable Method preconditioner) {
    Krylov method = bare(scope, type).tolerance(stop);
    method = preconditioner == null ? method : method.preconditioner(preconditioner);
    method = scope.withNumber(method, Option.KSP_RTOL, Krylov::rtol);
    method = scope.withNumber(method, Option.KSP_ATOL, Krylov::atol);
    method = scope.withInteger(method, Option.KSP_MIN_IT, Krylov::minIterations);
    method =
        type.equals(PREONLY)
            ? method.maxIterations(1)
            : scope.withInteger(method, Option.KSP_MAX_IT, Krylov::maxIterations);
    if (!scope.choice(Option.KSP_NORM_TYPE).isEmpty()) {
      method = method.plainResidualTest();
    }
    // These change nothing, but let PETSc's option files carry over.
    scope.choice(Option.KSP_PC_SIDE);
    scope.flag(Option.KSP_GMRES_MODIFIEDGRAMSCHMIDT);
    if (scope.flag(Option.KSP_CONSTANT_NULL_SPACE)) {
      method = method.nullSpace(NullSpace.constants());
    }
    return scope.flag(Option.KSP_MONITOR)
        ? method.monitor(printing(scope.prefix() + "ksp", report))
        : method;
  }

  static Monitor printing(String label, Consumer<String> report) {
    return (iteration, residual) ->
        report.accept(
            String.format(
                Locale.ROOT, "%4d %s relative residual %.6e", iteration, label, residual));
  }

  private static Krylov bare(Scope scope, String type) {
    return switch (type) {
      case "cg" -> Krylov.cg();
      case "fcg" -> Krylov.flexibleCg();
      case "dcg" -> scope.ofInteger(Option.KSP_DCG_BLOCKS, Krylov::deflatedCg);
      case "cr" -> Krylov.conjugateResiduals();
      case "gcr" -> scope.withInteger(Krylov.gcr(), Option.KSP_GCR_RESTART, Krylov::restart);
      case "bcgsl" -> scope.ofInteger(Option.KSP_BCGSL_ELL, Krylov::biCgStab);
      case "idr" -> scope.ofInteger(Option.KSP_IDR_S, Krylov::idr);
      case "gmres" -> scope.withInteger(Krylov.gmres(), Option.KSP_GMRES_RESTART, Krylov::restart);
      case "fgmres" ->
          scope.withInteger(Krylov.fgmres(), Option.KSP_GMRES_RESTART, Krylov::restart);
      case "minres" -> Krylov.minres();
      case "sqmr" -> Krylov.symmetricQmr();
      case "bcgs" -> Krylov.biCgStab();
      case "richardson" ->
          scope.withNumber(
              Krylov.richardson(),
              Option.KSP_RICHARDSON_SCALE,
              (_, scale) -> Krylov.richardson(scale));
      case "chebyshev" -> chebyshev(scope);
      default -> Krylov.richardson();
    };
  }

  private static Krylov chebyshev(Scope scope) {
    if (scope.has(Option.KSP_CHEBYSHEV_EIGENVALUES)) {
      double[] ends = scope.numbers(Option.KSP_CHEBYSHEV_EIGENVALUES, 2);
      return scope.blaming(
          Option.KSP_CHEBYSHEV_EIGENVALUES, () -> Krylov.chebyshev(ends[0], ends[1]));
    }
    double[] factors = scope.numbers(Option.KSP_CHEBYSHEV_ESTEIG, 4);
    if (factors[0] != 0 || factors[2] != 0) {
      throw scope.error(
          Option.KSP_CHEBYSHEV_ESTEIG,
          "only the largest eigenvalue is estimated, so write 0,b,0,d");
    }
    return scope.blaming(
        Option.KSP_CHEBYSHEV_ESTEIG, () -> Krylov.chebyshevEstimated(factors[1], factors[3]));
  }
}
