package dev.esker.models;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.models.internal.Mesh;
import dev.esker.models.internal.Space;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.auto.Choice;
import dev.esker.solvers.auto.Solvers;
import dev.esker.solvers.elements.internal.LowOrderSpace;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The flow problems as a user's file has them: a matrix, with no fields and no mesh. */
@Tag("host")
class BareFlowTest {
  /** This leaves room for the factor of a stiff region, but not for that of a whole matrix. */
  private static final long MEMORY = 20_000_000;

  private double[] solution = new double[0];

  /** Returns the field split among the automatic solver's candidates. */
  private static String fieldSplitFor(Csr matrix) {
    try (var a = LocalMatrix.of(matrix)) {
      return Solvers.auto().memory(MEMORY).predictions(a).stream()
          .map(prediction -> prediction.choice())
          .map(Choice::options)
          .filter(options -> options.contains("fieldsplit"))
          .findFirst()
          .orElseThrow();
    }
  }

  private int iterations(String options, Csr matrix, double[] right) {
    try (var a = LocalMatrix.of(matrix);
        var b = LocalVector.of(right);
        var x = a.newVector();
        var solver = Options.parse(options + " -ksp_rtol 1e-8").toMethod().build(a)) {
      int iterations = solver.solve(b, x).iterations();
      solution = x.toArray();
      assertThat(TestMatrices.residual(matrix, right, solution)).isLessThan(1.001e-8);
      return iterations;
    }
  }

  @Test
  void bricksGiveTheirTrilinearFunctions() {
    int cells = 8;
    var velocity = new Space(Mesh.unit(3, cells), 2, 3);
    int[] unknowns = IntStream.range(0, velocity.size()).toArray();
    Csr whole = Sinkers.stokes(cells, Inclusions.three(0.1), 1).problem().matrix();
    LowOrderSpace space =
        requireNonNull(LowOrderSpace.find(whole.submatrix(unknowns, unknowns), 3));
    // This flow meets the slip conditions, and is trilinear in each cell.
    double[] flow = new double[velocity.size()];
    Arrays.setAll(
        flow,
        row ->
            Math.min(velocity.index(row, row % 3), 2 * cells - velocity.index(row, row % 3))
                * (1.0 + velocity.index(row, (row + 1) % 3)));
    double[] fine =
        TestMatrices.multiply(
            space.prolongation(),
            IntStream.of(space.samples()).mapToDouble(i -> flow[i]).toArray());
    long exact = IntStream.of(unknowns).filter(row -> fine[row] == flow[row]).count();
    assertThat(exact).isGreaterThan(9L * flow.length / 10);
    assertThat(space.prolongation().columns()).isLessThanOrEqualTo(3 * 9 * 9 * 9);
  }

  @Test
  void stiffInclusionsAreFoundAndSolvedFor() {
    Sinkers model = Sinkers.stokes(8, Inclusions.three(0.1), 1e4);
    Problem problem = model.problem();
    String options = fieldSplitFor(problem.matrix());
    assertThat(options).contains("pc_gamg_low_order", "pc_mg_stiff_ratio");
    assertThat(iterations(options, problem.matrix(), problem.rightHandSide())).isLessThan(100);
    assertThat(Arrays.stream(model.profile(solution)).min().orElseThrow())
        .isCloseTo(-2.641939e-4, within(1e-9));

    Csr uniform = Sinkers.stokes(8, Inclusions.three(0.1), 1).problem().matrix();
    assertThat(fieldSplitFor(uniform)).contains("pc_gamg_low_order").doesNotContain("stiff");
  }

  @Test
  void convectionGetsTheCommutator() {
    Cavity model = Cavity.of(24, 400);
    NonlinearProblem problem = model.problem();
    double[] flow = Solved.of(problem, model.method()).x;
    Csr jacobian;
    try (var operator = (StructuredOperator) problem.stages().getLast().jacobian(flow)) {
      jacobian = operator.assemble();
    }
    double[] b = TestMatrices.multiply(jacobian, TestMatrices.randomVector(jacobian.rows(), 1));
    String options = fieldSplitFor(jacobian);
    assertThat(options).contains("schur_precondition lsc", "pc_lsc_scale_diag");
    String diagonal =
        options.replace("lsc", "diagonal").replace("pc_diagonal_scale_diag", "pc_type sor");
    assertThat(iterations(options, jacobian, b))
        .isLessThan(iterations(diagonal, jacobian, b) * 2 / 3);
  }
}
