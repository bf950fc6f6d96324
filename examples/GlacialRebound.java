import dev.esker.LocalVector;
import dev.esker.models.Gia;
import dev.esker.models.Problem;
import dev.esker.solvers.SolveResult;
import java.util.Locale;
import org.jspecify.annotations.NullMarked;

/**
 * Finds how far 2 km of ice presses the Earth down, on a GPU if there is one and else on the CPU.
 */
@NullMarked
public final class GlacialRebound {
  private GlacialRebound() {}

  public static void main(String[] arguments) {
    Gia model = Gia.level(3);
    Problem problem = model.problem();

    try (var a = problem.operator();
        var b = LocalVector.of(problem.rightHandSide());
        var x = LocalVector.zeros(problem.rows());
        var solver = model.method().build(a)) {
      solver.moveToAccelerator(); // The matrix and the preconditioner go with it.
      b.moveToAccelerator();
      x.moveToAccelerator();
      SolveResult result = solver.solve(b, x);
      System.out.println(result + " on " + solver.backend().name());
      double metres = model.results(x.toArray()).get("subsidenceMetres");
      System.out.printf(Locale.ROOT, "Subsidence under the middle of the ice: %.4f m%n", metres);
    }
  }
}
