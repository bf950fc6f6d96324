import dev.esker.LinearOperator;
import dev.esker.LocalVector;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Method;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.compose.Shell;
import dev.esker.solvers.options.Options;
import dev.esker.solvers.options.PreconditionerProvider;
import dev.esker.solvers.options.Settings;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.util.Arrays;
import org.jspecify.annotations.NullMarked;

/** Adds {@code -pc_type lumped}, and uses it inside a field split. See also META-INF/services. */
@NullMarked
public final class OwnPreconditioner {
  private OwnPreconditioner() {}

  /** Divides by the sum of each row, times {@code -pc_lumped_weight}. */
  public static final class Provider implements PreconditionerProvider {
    public Provider() {}

    @Override
    public String name() {
      return "lumped";
    }

    @Override
    public Method create(Settings settings) {
      double weight = settings.number("pc_lumped_weight", 1);
      return Shell.of(name(), operator -> inverse(operator, weight));
    }

    // This inverse runs on the host. A LocalMatrix would follow the solver to a GPU.
    private static LinearOperator inverse(LinearOperator operator, double weight) {
      Csr a = StructuredOperator.from(operator).orElseThrow().assemble();
      double[] ones = new double[a.columns()];
      Arrays.fill(ones, 1);
      double[] sums = a.times(ones);
      return LinearOperator.of(
          a.rows(), (b, x) -> Arrays.setAll(x, i -> b[i] / (weight * sums[i])));
    }
  }

  public static void main(String[] arguments) {
    Options options =
        Options.parse(
            """
            -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_precondition a11
            -fieldsplit_u_pc_type gamg
            -fieldsplit_p_pc_type lumped -fieldsplit_p_pc_lumped_weight 2
            """);
    // A compressible bar: displacements at the nodes, and a pressure in each cell.
    int n = 100;
    CsrBuilder bar = Csr.builder(2 * n, 2 * n);
    for (int i = 0; i < n; i++) {
      bar.add(i, i, 2).add(n + i, n + i, -1).add(i, n + i, 1).add(n + i, i, 1);
      if (i > 0) {
        bar.add(i, i - 1, -1).add(i - 1, i, -1).add(i - 1, n + i, -1).add(n + i, i - 1, -1);
      }
    }
    var fields =
        Structure.none().withField("u", n, Structure.none()).withField("p", n, Structure.none());
    try (var a = AssembledOperator.of(bar.build(), fields);
        var b = LocalVector.ones(a.rows());
        var x = LocalVector.zeros(a.columns());
        var solver = options.toMethod().build(a)) {
      System.out.println(solver.name() + ": " + solver.solve(b, x));
    }
  }
}
