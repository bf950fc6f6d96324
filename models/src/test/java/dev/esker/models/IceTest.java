package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.newton.NonlinearSystem;
import dev.esker.solvers.options.Options;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IceTest {
  private static double[] solve(Ice model, String more) {
    NonlinearProblem problem = model.problem();
    Options options = Options.parse(more).withDefaults(model.options());
    return Solved.of(problem, options.toNewton(problem.firstStep().structure(), _ -> {})).x;
  }

  /** The medians of the first-order models of Pattyn et al. (2008). */
  @ParameterizedTest
  @CsvSource({"A, 10, 24.64", "A, 40, 65.81", "C, 10, 16.36", "C, 40, 29.06"})
  void ismipHomIsWithinThreePercent(char experiment, double kilometres, double median) {
    Ice model =
        experiment == 'A' ? Ice.ismipHomA(kilometres, 28, 8) : Ice.ismipHomC(kilometres, 28, 8);
    assertThat(model.results(solve(model, "-pc_type icc -ksp_type cg")).get("maxSurfaceSpeed"))
        .isCloseTo(median, withinPercentage(3));
  }

  @Test
  void theShelfsFrontStretchesAsTheOceanAllows() {
    int cells = 32;
    Ice model = Ice.shelf(1920, cells, 2);
    double[] u = model.fields(solve(model, "")).values("velocity");
    int corner = 3 * (cells / 2 * (cells + 1) + cells - 1);
    int row = 3 * (cells + 1);
    double xx = (u[corner + 3] - u[corner]) / 60e3;
    double yy =
        (u[corner + row + 1] + u[corner + row + 4] - u[corner - row + 1] - u[corner - row + 4])
            / (4 * 60e3);
    double stress = Math.cbrt(1e16 / (xx * xx + yy * yy + xx * yy)) * (2 * xx + yy);
    // Weertman (1957), for the 205 m of ice in the last cell.
    assertThat(stress).isCloseTo(910 * 9.81 * (1 - 910 / 1028.0) * 205 / 2, withinPercentage(3));
  }

  @Test
  void theJacobianIsTheResidualsDerivative() {
    for (Ice model :
        List.of(Ice.ismipHomA(10, 4, 3), Ice.ismipHomC(10, 4, 3), Ice.shelf(10, 4, 3))) {
      NonlinearProblem problem = model.problem();
      NonlinearSystem system = problem.stages().getLast();
      double[] x = TestMatrices.randomVector(problem.firstStep().rows(), 1);
      double[] d = TestMatrices.randomVector(x.length, 2);
      double[] ahead =
          system.residual(
              IntStream.range(0, x.length).mapToDouble(i -> x[i] + 1e-5 * d[i]).toArray());
      double[] behind =
          system.residual(
              IntStream.range(0, x.length).mapToDouble(i -> x[i] - 1e-5 * d[i]).toArray());
      Arrays.setAll(ahead, i -> (ahead[i] - behind[i]) / 2e-5);
      try (var jacobian = (StructuredOperator) system.jacobian(x)) {
        assertThat(TestMatrices.distance(TestMatrices.multiply(jacobian.assemble(), d), ahead))
            .isLessThan(1e-5);
      }
    }
  }
}
