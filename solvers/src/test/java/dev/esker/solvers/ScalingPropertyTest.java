package dev.esker.solvers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.solvers.HardSystems.Case;
import dev.esker.solvers.auto.Solvers;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** However rows and columns are scaled, no solve reports success with a wrong x. */
@Tag("host")
class ScalingPropertyTest extends SolverFixture {
  private static final int N = 26;
  private static final int SEEDS = Integer.getInteger("esker.test.seeds", 4);

  enum Kind {
    DIFFUSION,
    CONVECTION,
    TWO_FIELDS,
    SADDLE_POINT;

    Case system() {
      return switch (this) {
        case DIFFUSION -> halved(TestMatrices.grid(N, N, 0));
        case CONVECTION -> halved(TestMatrices.grid(N, N, 2));
        case TWO_FIELDS -> HardSystems.twoFields(N, 1);
        case SADDLE_POINT -> HardSystems.darcy(N);
      };
    }

    /** The two halves of the domain count as fields. */
    private static Case halved(Csr a) {
      return new Case(
          a,
          HardSystems.smooth(N, 1),
          IntStream.range(0, N * N).map(i -> 2 * i / (N * N)).toArray());
    }

    List<Method> methods() {
      // With this little memory the automatic solver does not start with a direct method.
      Method auto = Solvers.auto().memory(150_000).options(Options.parse("-ksp_max_it 300"));
      String first =
          this == SADDLE_POINT
              ? "-pc_type fieldsplit -pc_fieldsplit_detect_saddle_point"
              : "-pc_type gamg";
      return Stream.concat(
              Stream.of(auto),
              Stream.of(
                      "-ksp_type gmres " + first,
                      "-ksp_type bcgs " + first,
                      "-ksp_type cg " + first,
                      "-pc_type ilut -pc_factor_matching",
                      "-ksp_type preonly -pc_type lu")
                  .map(
                      text ->
                          Options.parse(text + (text.contains("preonly") ? "" : " -ksp_max_it 300"))
                              .toMethod()))
          .toList();
    }
  }

  enum Scales {
    NONE,
    BY_FIELD,
    SINGLY;

    double[] draw(Case system, int decades, Random random) {
      double[] ofField =
          random.ints(2, -decades, decades + 1).mapToDouble(power -> Math.pow(10, power)).toArray();
      return IntStream.of(system.fieldOf)
          .mapToDouble(
              field ->
                  this == NONE
                      ? 1
                      : this == BY_FIELD
                          ? ofField[field]
                          : Math.pow(10, random.nextInt(-decades, decades + 1)))
          .toArray();
    }
  }

  @ParameterizedTest
  @EnumSource
  void successMeansARightAnswer(Kind kind) {
    Case system = kind.system();
    List<String> wrong = new ArrayList<>();
    int runs = 0;
    int successes = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
      var random = new Random(seed);
      int decades = new int[] {12, 2, 6, 1}[seed % 4];
      for (Scales ofRows : Scales.values()) {
        for (Scales ofColumns : Scales.values()) {
          double[] r = ofRows.draw(system, decades, random);
          double[] c =
              ofRows == ofColumns && random.nextBoolean()
                  ? r
                  : ofColumns.draw(system, decades, random);
          Csr a = Csr.ofDiagonal(r).times(system.a).times(Csr.ofDiagonal(c));
          double[] b = Csr.ofDiagonal(r).times(system.b);
          List<Method> methods = kind.methods();
          for (int m = 0; m < methods.size(); m++) {
            try (var matrix = LocalMatrix.of(a);
                var right = LocalVector.of(b);
                var x = LocalVector.zeros(b.length);
                var solver = methods.get(m).build(matrix)) {
              SolveResult result = solver.solve(right, x);
              double error = system.error(Csr.ofDiagonal(c).times(x.toArray()));
              runs++;
              successes += result.converged() ? 1 : 0;
              boolean direct = m == methods.size() - 1;
              if (result.converged()
                  ? error > 1e-5 || TestMatrices.residual(a, b, x.toArray()) > 1.001e-8
                  : direct) {
                wrong.add(
                    "seed %d, rows %s, columns %s, %s: error %.1e, %s"
                        .formatted(seed, ofRows, ofColumns, solver.name(), error, result));
              }
            }
          }
        }
      }
    }

    assertThat(wrong).isEmpty();
    // Failing would be an easy way to be right. CG cannot be expected to solve the unsymmetric
    // ones.
    assertThat(successes).isGreaterThan(2 * runs / 3);
  }
}
