import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.solvers.Method;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.compose.Shell;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.multigrid.Coarsening;
import dev.esker.solvers.multigrid.CycleType;
import dev.esker.solvers.multigrid.Multigrid;
import dev.esker.solvers.options.CoarseningProvider;
import dev.esker.solvers.options.Options;
import dev.esker.solvers.options.Settings;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.NullMarked;

/** Gives multigrid a coarsening and a smoother of the program's own. */
@NullMarked
public final class OwnMultigrid {
  private OwnMultigrid() {}

  /** The coarsening: each run of consecutive unknowns becomes one coarse unknown. */
  private static Coarsening runsOf(int length) {
    return (a, _, _) -> {
      CsrBuilder prolongation = Csr.builder(a.rows(), Math.ceilDiv(a.rows(), length));
      for (int row = 0; row < a.rows(); row++) {
        prolongation.add(row, row / length, 1);
      }
      return prolongation.build();
    };
  }

  /** The smoother: damped Jacobi, which is symmetric, as CG needs. It runs on the host. */
  private static LinearOperator dampedJacobi(LinearOperator level) {
    double[] diagonal = StructuredOperator.from(level).orElseThrow().diagonal();
    return LinearOperator.of(
        level.rows(), (b, x) -> Arrays.setAll(x, i -> 0.7 * b[i] / diagonal[i]));
  }

  /** Adds {@code -pc_gamg_type runs}. See also META-INF/services. */
  public static final class Provider implements CoarseningProvider {
    public Provider() {}

    @Override
    public String name() {
      return "runs";
    }

    @Override
    public Coarsening create(Settings settings) {
      return runsOf(settings.integer("pc_gamg_run_length", 2));
    }
  }

  public static void main(String[] arguments) {
    // Declared linear, the smoother lets CG run in its plain form, and not the flexible one.
    Method smoother = Shell.of("damped jacobi", OwnMultigrid::dampedJacobi).linear();
    Method typed =
        Krylov.cg()
            .preconditioner(
                Multigrid.coarsenedBy(runsOf(2)).smoother(smoother).cycleType(CycleType.W));
    Method fromOptions =
        Options.parse("-ksp_type cg -pc_type gamg -pc_gamg_type runs -pc_gamg_run_length 3")
            .toMethod();

    int n = 1999;
    double stiffness = (n + 1.0) * (n + 1.0);
    CsrBuilder rod = Csr.builder(n, n);
    for (int i = 0; i < n; i++) {
      rod.add(i, i, 2 * stiffness);
      if (i > 0) {
        rod.add(i, i - 1, -stiffness).add(i - 1, i, -stiffness);
      }
    }
    try (var a = LocalMatrix.of(rod.build());
        var b = LocalVector.ones(n)) {
      for (Method method : List.of(typed, fromOptions)) {
        try (var x = LocalVector.zeros(n);
            var solver = method.build(a)) {
          System.out.printf("%s; in the middle: %.6f%n", solver.solve(b, x), x.toArray()[n / 2]);
        }
      }
    }
  }
}
