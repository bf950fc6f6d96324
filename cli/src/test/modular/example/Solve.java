package example;

import dev.esker.LocalVector;
import dev.esker.backend.Backends;
import dev.esker.io.MatrixFiles;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.relaxation.Jacobi;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.NullMarked;

/** Solves A x = 1 for the matrix in a file, on each named back end. */
@NullMarked
public final class Solve {
  private Solve() {}

  public static void main(String[] arguments) {
    for (int i = 1; i < arguments.length; i++) {
      var backend = Backends.named(arguments[i]);
      try (var a = MatrixFiles.read(Path.of(arguments[0]));
          var b = LocalVector.ones(a.rows());
          var x = LocalVector.zeros(a.columns());
          var solver = Krylov.cg().preconditioner(Jacobi.diagonal()).build(a)) {
        solver.moveTo(backend);
        b.moveTo(backend);
        x.moveTo(backend);
        var reason = solver.solve(b, x).reason();
        System.out.printf(Locale.ROOT, "%s %s %.6f%n", backend.name(), reason, x.toArray()[0]);
      }
    }
  }
}
