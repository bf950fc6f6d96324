package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.Mesh;
import dev.esker.models.internal.MixedForm;
import dev.esker.models.internal.Space;
import dev.esker.solvers.factor.Direct;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MixedFormTest {
  /**
   * With S and C for sin(pi x) and cos(pi x), u = (S C C, C S C, c C C S) slips on every face. It
   * has no divergence for c = -2. The pressure is a multiple of C C C.
   */
  @ParameterizedTest
  @CsvSource({"-2, 0", "1, 0.25"})
  void bothProblemsConvergeAtTheElementsOrders(double c, double compliance) {
    double[] coarse = errors(3, c, compliance);
    double[] fine = errors(6, c, compliance);
    assertThat(Math.log(coarse[0] / fine[0]) / Math.log(2)).isGreaterThan(2.8);
    assertThat(Math.log(coarse[1] / fine[1]) / Math.log(2)).isGreaterThan(1.8);
  }

  private static double mode(double[] point, int from, int sineAxis) {
    return IntStream.range(0, 3)
        .mapToDouble(
            axis ->
                axis == sineAxis
                    ? Math.sin(Math.PI * point[from + axis])
                    : Math.cos(Math.PI * point[from + axis]))
        .reduce(1, (p, q) -> p * q);
  }

  private static double[] errors(int cells, double c, double compliance) {
    double mu = 1.5;
    double divergence = Math.PI * (2 + c);
    double pressure = compliance == 0 ? 5 : -divergence / compliance;
    var material =
        new MixedForm.Material() {
          @Override
          public double shear(double[] point) {
            return mu;
          }

          @Override
          public double compliance(double[] point) {
            return compliance;
          }

          @Override
          public double force(double[] point, int axis) {
            return Math.PI
                * (3 * Math.PI * mu * (axis == 2 ? c : 1) + mu * divergence - pressure)
                * mode(point, 0, axis);
          }
        };
    var velocity = new Space(Mesh.unit(3, cells), 2, 3);
    var scalar = new Space(velocity.mesh(), 1, 1);
    var mixed = new MixedForm(velocity, scalar, material);
    boolean[] fixed = new boolean[velocity.size()];
    for (int face = 0; face < 6; face++) {
      velocity.markFace(fixed, face / 2, face % 2 == 1, face / 2);
    }
    Form form = mixed.form().fixing(0, fixed);
    try (var a = LocalMatrix.of(form.assemble());
        var b = LocalVector.of(form.clearFixed(mixed.load()));
        var x = LocalVector.zeros(form.size());
        var solver = Direct.cholesky().build(a)) {
      assertThat(solver.solve(b, x).converged()).isTrue();
      double[] solution = x.toArray();
      int split = velocity.size();
      double[] nodes = velocity.coordinates();
      double[] vertices = scalar.coordinates();
      // The exact pressures at the vertices add up to 0, which settles the constant for Stokes
      // flow.
      double mean = Arrays.stream(solution, split, solution.length).average().orElseThrow();
      return new double[] {
        rootMeanSquare(
            split, i -> solution[i] - (i % 3 == 2 ? c : 1) * mode(nodes, i - i % 3, i % 3)),
        rootMeanSquare(
            scalar.size(), i -> solution[split + i] - mean - pressure * mode(vertices, 3 * i, -1))
      };
    }
  }

  private static double rootMeanSquare(int count, IntToDoubleFunction error) {
    return Math.sqrt(
        IntStream.range(0, count).mapToDouble(error).map(e -> e * e).average().orElseThrow());
  }
}
