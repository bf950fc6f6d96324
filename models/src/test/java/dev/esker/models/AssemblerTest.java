package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.models.internal.Assembler;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.Mesh;
import dev.esker.models.internal.PointValues;
import dev.esker.models.internal.Prolongations;
import dev.esker.models.internal.Space;
import dev.esker.models.internal.Terms;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Structure;
import dev.esker.solvers.krylov.Krylov;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssemblerTest {
  @ParameterizedTest
  @CsvSource({"2, 1", "2, 2", "2, 3", "3, 1", "3, 2"})
  void theErrorFallsAtTheElementsOrder(int dimension, int degree) {
    double order =
        Math.log(error(dimension, degree, 4) / error(dimension, degree, 8)) / Math.log(2);
    assertThat(order).isGreaterThan(degree + 0.8);
  }

  @Test
  void prolongationReproducesLinearFunctions() {
    var fine = new Space(new Mesh(new int[] {4, 8, 4}, new double[] {1, 2, 3}), 2, 3);
    List<Csr> levels = Prolongations.hierarchy(fine, 1, 1, space -> new boolean[space.size()]);
    assertThat(levels).hasSize(3);
    double[] values =
        new Space(new Mesh(new int[] {1, 2, 1}, new double[] {1, 2, 3}), 1, 3).coordinates();
    for (Csr prolongation : levels.reversed()) {
      values = TestMatrices.multiply(prolongation, values);
    }
    assertThat(values).containsExactly(fine.coordinates(), within(1e-14));
  }

  @Test
  void theStencilHasItsKnownEigenvector() {
    int n = 5;
    double angle = Math.PI / (n + 1);
    double[] mode =
        IntStream.range(0, n * n * n)
            .mapToDouble(
                i ->
                    Math.sin(angle * (i % n + 1))
                        * Math.sin(2 * angle * (i / n % n + 1))
                        * Math.sin(3 * angle * (i / (n * n) + 1)))
            .toArray();
    double eigenvalue = 6 - 2 * (Math.cos(angle) + Math.cos(2 * angle) + Math.cos(3 * angle));
    assertThat(TestMatrices.multiply(Poisson.sevenPoint(n).problem().matrix(), mode))
        .containsExactly(
            Arrays.stream(mode).map(value -> eigenvalue * value).toArray(), within(1e-13));
  }

  @Test
  void sizesPastTheIndexRangeAreRefusedByName() {
    assertThatThrownBy(() -> Poisson.sevenPoint(675).problem())
        .hasMessageContaining("too many entries");
    assertThatThrownBy(() -> Gia.level(9).problem(MatrixType.AIJ))
        .hasMessageContaining("2^31 entries");
    assertThatThrownBy(() -> Gia.level(12)).hasMessageContaining("2^31 unknowns");
    var huge = new Space(new Mesh(new int[] {200, 200, 200}, new double[] {1, 1, 1}), 2, 3);
    assertThatThrownBy(() -> new Assembler(huge).matrix(() -> _ -> new double[0]))
        .hasMessageContaining("too many entries");
  }

  @Test
  void theOfferedCoarseMatrixIsTheGalerkinProductOnTheFreeUnknowns() {
    for (Problem problem :
        List.of(
            Gia.level(1).problem(MatrixType.AIJ),
            Sinkers.stokes(3, Inclusions.three(0.2), 100).problem(MatrixType.AIJ))) {
      Structure field = problem.structure().select(0);
      int[] unknowns = problem.structure().unknowns(0);
      Csr product =
          problem
              .matrix()
              .submatrix(unknowns, unknowns)
              .galerkin(field.prolongations().orElseThrow().get().getFirst());
      Csr offered = field.auxiliary(Auxiliary.COARSE).orElseThrow().get();
      int[] free =
          IntStream.range(0, offered.rows())
              .filter(
                  row ->
                      Arrays.stream(
                                  offered.values(),
                                  offered.rowStart()[row],
                                  offered.rowStart()[row + 1])
                              .filter(value -> value != 0)
                              .count()
                          > 1)
              .toArray();
      assertThat(free.length).isGreaterThan(offered.rows() / 2);
      double[] x = TestMatrices.randomVector(free.length, 1);
      assertThat(
              TestMatrices.distance(
                  offered.submatrix(free, free).times(x), product.submatrix(free, free).times(x)))
          .isLessThan(1e-13);
    }
  }

  @Test
  void mixedPrecisionScalesTheOfferedCoarseMatrixToo() {
    Problem problem = HighOrderPoisson.of(4, 2).problem(MatrixType.AIJ);
    Csr a = problem.matrix().scaled(1e12);
    Csr coarse = problem.structure().auxiliary(Auxiliary.COARSE).orElseThrow().get().scaled(1e12);
    try (var operator =
            AssembledOperator.of(
                a, problem.structure().withAuxiliary(Auxiliary.COARSE, () -> coarse));
        var b = LocalVector.of(problem.rightHandSide());
        var x = LocalVector.zeros(a.rows());
        var solver =
            Options.parse("-pc_type mixed -mixed_ksp_type preonly -mixed_pc_type mg")
                .toMethod()
                .build(operator);
        var plain = Options.parse("-pc_type mg").toMethod().build(operator)) {
      int expected = plain.solve(b, x).iterations();
      x.fill(0);
      assertThat(solver.solve(b, x).iterations()).isLessThanOrEqualTo(expected + 1);
      assertThat(TestMatrices.residual(a, problem.rightHandSide(), x.toArray())).isLessThan(1e-8);
    }
  }

  /** Returns the root-mean-square error at the nodes, where u is a product of sines on a box. */
  private static double error(int dimension, int degree, int cells) {
    int[] counts = Arrays.copyOf(new int[] {cells, 2 * cells, cells}, dimension);
    var space = new Space(new Mesh(counts, new double[] {1, 2, 1}), degree, 1);
    int points = degree + 2;
    Form form =
        Form.of(new Terms(dimension).diffusion(0, 0, 1, null), points, space)
            .fixing(0, space.boundary());
    PointValues source =
        PointValues.sample(
            space.mesh(),
            points,
            at ->
                Arrays.stream(at, 0, dimension)
                    .map(c -> Math.sin(Math.PI * c))
                    .reduce(1, (p, q) -> p * q));
    double[] load =
        Form.of(
                new Terms(dimension).mass(0, 0, dimension * Math.PI * Math.PI, source),
                points,
                space)
            .times(NullSpace.constants().vector(0, space.size()));
    try (var a = LocalMatrix.of(form.assemble());
        var b = LocalVector.of(form.clearFixed(load));
        var x = LocalVector.zeros(space.size());
        var solver = Krylov.cg().rtol(1e-12).build(a)) {
      assertThat(solver.solve(b, x).converged()).isTrue();
      double[] at = space.coordinates();
      double squares = 0;
      for (int node = 0; node < space.size(); node++) {
        double exact =
            Arrays.stream(at, node * dimension, (node + 1) * dimension)
                .map(c -> Math.sin(Math.PI * c))
                .reduce(1, (p, q) -> p * q);
        squares += Math.pow(x.hostArray()[node] - exact, 2);
      }
      return Math.sqrt(squares / space.size());
    }
  }
}
