package dev.esker.models;

import static dev.esker.testing.TestMatrices.distance;
import static dev.esker.testing.TestMatrices.multiply;
import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.LocalVector;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Patches;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.newton.NonlinearSystem;
import dev.esker.sparse.Csr;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class FormTest {
  /** Each gives its operator in any form. The flows are linearised about a random state. */
  static Stream<Function<MatrixType, StructuredOperator>> problems() {
    Stream<Function<MatrixType, StructuredOperator>> poisson =
        IntStream.rangeClosed(1, 5)
            .mapToObj(
                degree ->
                    type ->
                        HighOrderPoisson.of(degree < 4 ? 9 : 3, degree).problem(type).operator());
    return Stream.concat(
        poisson,
        Stream.of(
            type -> Gia.level(2).problem(type).operator(),
            type -> Sinkers.elasticity(5, Inclusions.three(0.2), 100).problem(type).operator(),
            type -> Sinkers.stokes(3, Inclusions.three(0.2), 100).problem(type).operator(),
            type -> jacobian(Cavity.of(19, 100).problem(type)),
            type -> jacobian(Convection.of(3, 5, 200, 6.18).problem(type))));
  }

  private static StructuredOperator jacobian(NonlinearProblem problem) {
    return (StructuredOperator)
        problem.stages().getLast().jacobian(randomVector(problem.firstStep().rows(), 5));
  }

  @ParameterizedTest
  @MethodSource("problems")
  void everyFormOfAnOperatorAgreesToRounding(Function<MatrixType, StructuredOperator> problem) {
    try (StructuredOperator reference = problem.apply(MatrixType.AIJ)) {
      Csr a = reference.assemble();
      Structure structure = reference.structure();
      for (MatrixType type : List.of(MatrixType.MATFREE, MatrixType.NEST)) {
        try (StructuredOperator operator = problem.apply(type)) {
          assertActsAs(operator, a);
          assertThat(distance(operator.diagonal(), a.diagonal())).isLessThan(1e-14);
          int last = structure.fieldNames().size() - 1;
          for (int[][] pair :
              last < 0
                  ? new int[0][][]
                  : new int[][][] {{{0}, {0}}, {{last}, {0}}, {{last, 0}, {0, 1}}}) {
            try (StructuredOperator block = operator.block(pair[0], pair[1])) {
              assertActsAs(
                  block, a.submatrix(structure.unknowns(pair[0]), structure.unknowns(pair[1])));
            }
          }
        }
      }
    }
  }

  private static void assertActsAs(StructuredOperator operator, Csr a) {
    double[] x = randomVector(a.columns(), 1);
    double[] y = randomVector(a.rows(), 2);
    try (var input = LocalVector.of(x);
        var output = LocalVector.of(y)) {
      operator.apply(input, output);
      assertThat(distance(output.toArray(), multiply(a, x))).isLessThan(1e-13);
      output.setAll(y);
      operator.applyTranspose(output, input);
      assertThat(distance(input.toArray(), multiply(a.transpose(), y))).isLessThan(1e-13);
    }
    assertThat(distance(multiply(operator.assemble(), x), multiply(a, x))).isLessThan(1e-13);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void theJacobianIsTheResidualsDerivative(int dimension) {
    NonlinearProblem problem = Convection.of(dimension, 3, 200, 2).problem(MatrixType.AIJ);
    NonlinearSystem system = problem.stages().getLast();
    double[] x = problem.initialGuess();
    Csr first = problem.firstStep().matrix();
    double[] d = randomVector(x.length, 2);
    for (int row = 0; row < x.length; row++) {
      boolean fixed =
          Arrays.stream(first.values(), first.rowStart()[row], first.rowStart()[row + 1])
                      .filter(value -> value != 0)
                      .count()
                  == 1
              && first.get(row, row) != 0;
      x[row] += fixed ? 0 : Math.sin(row);
      d[row] *= fixed ? 0 : 1;
    }
    // The residual is quadratic, so a central difference is exact.
    double[] ahead =
        system.residual(IntStream.range(0, x.length).mapToDouble(i -> x[i] + d[i]).toArray());
    double[] behind =
        system.residual(IntStream.range(0, x.length).mapToDouble(i -> x[i] - d[i]).toArray());
    Arrays.setAll(ahead, i -> (ahead[i] - behind[i]) / 2);
    try (var jacobian = (StructuredOperator) system.jacobian(x)) {
      assertThat(distance(multiply(jacobian.assemble(), d), ahead)).isLessThan(1e-12);
    }
  }

  @Test
  void patchesAndTheCoarseMatrixAreThoseOfTheAssembledOperator() {
    Problem problem = HighOrderPoisson.of(3, 3).problem(MatrixType.AIJ);
    Patches patches = problem.structure().patches().orElseThrow().get();
    Patches reference =
        Patches.of(
            problem.matrix(),
            IntStream.range(0, 64).mapToObj(patches::unknowns).toArray(int[][]::new));
    assertThat(patches.unknowns(21)).hasSize(125);
    for (int patch = 0; patch < patches.count(); patch++) {
      double[] block = new double[Math.powExact(patches.unknowns(patch).length, 2)];
      double[] expected = block.clone();
      patches.matrix(patch, block);
      reference.matrix(patch, expected);
      assertThat(distance(block, expected)).isLessThan(1e-14);
    }
    Csr galerkin =
        problem
            .matrix()
            .galerkin(problem.structure().prolongations().orElseThrow().get().getFirst());
    int[] interior = {21, 22, 25, 26, 37, 38, 41, 42};
    assertThat(
            problem
                .structure()
                .auxiliary(Auxiliary.COARSE)
                .orElseThrow()
                .get()
                .submatrix(interior, interior)
                .values())
        .containsExactly(galerkin.submatrix(interior, interior).values(), within(1e-13));
  }
}
