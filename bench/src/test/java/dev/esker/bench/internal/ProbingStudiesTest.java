package dev.esker.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.backend.Backends;
import dev.esker.models.Cavity;
import dev.esker.models.LinearModel;
import dev.esker.models.internal.AssembledSystem;
import dev.esker.models.internal.Beam;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.options.Options;
import dev.esker.testing.TestMatrices;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ProbingStudiesTest {
  @Test
  void structuredProbingBeatsBandedAndIsCloseToThePaper() {
    List<Map<String, Object>> rows = ProbingStudies.cavity(List.of(16, 32), _ -> {}).rows();
    assertThat(rows.getFirst()).containsEntry("unknowns", 705);
    for (int first : new int[] {0, 6}) {
      for (int i = first; i < first + 3; i++) {
        assertThat((int) rows.get(i).get("iterations"))
            .isLessThan((int) rows.get(i + 3).getOrDefault("iterations", Integer.MAX_VALUE));
        assertThat((double) rows.get(i).get("residual")).isLessThan(1e-8);
      }
      assertThat((int) rows.get(first + 1).get("iterations"))
          .isLessThanOrEqualTo((int) rows.get(first + 1).get("paperIterations") * 5 / 4);
    }
  }

  @Test
  void aViscousLeakyCavityTendsToStokesFlow() {
    // Stokes flow in a square cavity has a least velocity of -0.2078 on the centre line; the leak
    // costs O(h).
    double[] least = new double[2];
    for (int i = 0; i < 2; i++) {
      LinearModel model = Cavity.oseen(32 << i, 2);
      var trial = new Trial(model.problem(), Direct.lu(), Backends.host());
      least[i] = model.results(trial.solution()).get("minCentrelineU");
    }
    assertThat(2 * least[1] - least[0]).isCloseTo(-0.2078, withinPercentage(1.5));
  }

  @Test
  void theBeamBendsAsTheFormulaSays() {
    Beam beam = Beam.of(8);
    AssembledSystem problem = beam.system();
    Options options =
        Options.parse(
            "-ksp_gmres_restart 200 -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_precondition probe -fieldsplit_0_pc_type cholesky");
    var trial =
        new Trial(problem::operator, problem.rightHandSide(), options.toMethod(), Backends.host());
    assertThat(TestMatrices.residual(problem.matrix(), problem.rightHandSide(), trial.solution()))
        .isLessThan(1.001e-8);
    // q L^4 / (8 E I), where E is 4 mu in incompressible plane strain. Shear adds, and clamping
    // takes, about 2%.
    assertThat(beam.tipDeflection(trial.solution()))
        .isCloseTo(-1e-4 * 4096 / (8 * 4.0 / 12), withinPercentage(3));
  }
}
