package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What every model promises, checked through public methods only. */
class ModelTest {
  private static final Inclusions THREE = Inclusions.three(0.1);

  /** Solves with the preset. Its tolerance is 1e-6 at the loosest. */
  private static double[] solve(Model model) {
    return switch (model) {
      case LinearModel linear -> Solved.of(linear.problem(), linear.method(), 1e-6).x;
      case NonlinearModel nonlinear -> Solved.of(nonlinear.problem(), nonlinear.method()).x;
    };
  }

  /** Each has a reference value, and the percentage that its coarse mesh may miss it by. */
  static Stream<Arguments> references() {
    return Stream.of(
        // An independent assembly with a direct solve; for Gia, at level 4.
        Arguments.of(Gia.level(3), "subsidenceMetres", -108.63008, 1e-4),
        Arguments.of(Gia.level(3), "bulgeMetres", 1.32005, 1e-2),
        Arguments.of(Sinkers.stokes(8, THREE, 1e2), "minVerticalVelocity", -3.015532e-4, 1e-2),
        // A confined column under its own weight sinks by 1 / (2 (lambda + 2 mu)).
        Arguments.of(
            Sinkers.elasticity(2, Inclusions.random(0, 0.1, 1), 1),
            "minVerticalVelocity",
            -1.0 / 6,
            1e-3),
        // Botella and Peyret (1998), de Vahl Davis (1983), and Pattyn et al. (2008).
        Arguments.of(Cavity.of(16, 100), "minCentrelineU", -0.2140424, 1),
        Arguments.of(Convection.of(2, 12, 1000, 0.71), "maxCentrelineU", 3.649, 1),
        Arguments.of(Ice.ismipHomC(10, 12, 4), "maxSurfaceSpeed", 16.36, 3));
  }

  @ParameterizedTest
  @MethodSource("references")
  void thePresetGivesTheReferenceResult(Model model, String name, double value, double percent) {
    assertThat(model.results(solve(model)).get(name)).isCloseTo(value, withinPercentage(percent));
  }

  @Test
  void bothFormsOfPoissonTendToTheSeriesSolution() {
    // The middle of the cube has u = 0.0562128. The stencil's equations are multiplied by h^2.
    Poisson stencil = Poisson.sevenPoint(31);
    assertThat(stencil.profile(solve(stencil))[16] / (32 * 32))
        .isCloseTo(0.0562128, withinPercentage(0.3));
    LinearModel elements = Poisson.elements(4, 3);
    assertThat(elements.profile(solve(elements))[6]).isCloseTo(0.0562128, withinPercentage(0.3));
  }

  static Stream<Arguments> smallModels() {
    return Stream.of(
        Arguments.of(Gia.level(0), List.of("subsidenceMetres", "bulgeMetres"), "displacement"),
        Arguments.of(Poisson.sevenPoint(5).convection(10), List.of(), "u"),
        Arguments.of(Poisson.elements(2, 2), List.of(), "u"),
        Arguments.of(Sinkers.stokes(3, THREE, 10), List.of("minVerticalVelocity"), "velocity"),
        Arguments.of(Cavity.of(8, 10), List.of("minCentrelineU"), "velocity"),
        Arguments.of(Convection.of(2, 8, 100, 1), List.of("maxCentrelineU"), "temperature"),
        Arguments.of(Ice.shelf(500, 6, 2), List.of("maxSurfaceSpeed"), "elevation"));
  }

  @ParameterizedTest
  @MethodSource("smallModels")
  void everyPresetGivesTheSameSolution(Model model, List<String> results, String field) {
    double[] x = solve(model);
    assertThat(model.results(x).asMap().keySet()).containsExactlyElementsOf(results);
    assertThat(model.fields(x).names()).contains(field);
    double[] profile = model.profile(x);
    double largest = Arrays.stream(profile).map(Math::abs).max().orElseThrow();
    for (String name : model.presets()) {
      Model changed = model.preset(name);
      assertThat(changed.profile(solve(changed))).containsExactly(profile, within(1e-2 * largest));
    }
    assertRefused(() -> model.preset("best"), model.presets() + ", not 'best'");
    assertRefused(() -> model.results(x).get("depth"), "no result depth, only " + results);
    double[] tooLong = new double[x.length + 1];
    assertRefused(() -> model.results(tooLong), x.length + " entries");
    assertRefused(() -> model.profile(tooLong), x.length + " entries");
    assertRefused(() -> model.fields(tooLong), x.length + " entries");
  }

  @Test
  void theOseenCavitysProbingAgreesWithADirectSolve() {
    LinearModel model = Cavity.oseen(16, 20);
    assertThat(model.results(solve(model)).get("minCentrelineU"))
        .isNegative()
        .isCloseTo(
            model.results(solve(model.preset("direct"))).get("minCentrelineU"), within(1e-8));
  }

  @Test
  void optionsOverrideAPresetWhoseUnusedOptionsAreNoError() {
    Gia model = Gia.level(0);
    Options direct = model.options().plus(Options.parse("-ksp_type preonly -pc_type lu"));
    assertThat(Solved.of(model.problem(), direct.toMethod(), 1e-12).result.iterations()).isOne();
  }

  @Test
  void aPresetSurvivesLaterSettersAndLeavesTheOriginalAsItWas() {
    Gia model = Gia.level(0);
    Gia changed = model.preset("paper").prestress(false);
    try (var a = model.problem().operator();
        var first = model.method().build(a);
        var second = changed.method().build(a)) {
      assertThat(first.name()).contains("fieldsplit(mg");
      assertThat(second.name()).contains("gamg");
    }
  }

  @Test
  void aCallerCannotChangeAProblem() {
    Problem problem = Poisson.sevenPoint(2).problem();
    problem.rightHandSide()[0] = 7;
    assertThat(problem.rightHandSide()).containsOnly(1);
  }

  @Test
  void badArgumentsAreRefusedByName() {
    assertRefused(() -> Gia.level(-1), "the level");
    assertRefused(() -> Gia.level(0).discLoad().problem(), "three dimensions");
    assertRefused(() -> Gia.level(0).part(2, 2), "the rank");
    assertRefused(() -> Gia.level(0).cycle(10, 1, _ -> 1), "start with no ice");
    assertRefused(() -> Earth.uniform(0.3, 1e21).layerBelow(10, 1e11, 0.3, 3000, 1e21), "below");
    assertRefused(() -> Poisson.sevenPoint(4).problem(MatrixType.MATFREE), "must be AIJ");
    assertRefused(() -> Poisson.elements(4, 7), "the degree");
    assertRefused(() -> Cavity.oseen(5, 20), "must be even");
    assertRefused(() -> Cavity.oseen(4, 0), "the Reynolds number");
    assertRefused(() -> Ice.ismipHomA(0, 4, 1), "the length");
    assertRefused(() -> Ice.ismipHomA(10, 4, 1).problem(MatrixType.NEST), "must be AIJ");
    assertRefused(() -> Poisson.sevenPoint(1).fields(new double[1]).nodes(3), "the axis");
  }

  private static void assertRefused(ThrowingCallable call, String cause) {
    assertThatThrownBy(call).isInstanceOf(InvalidInputException.class).hasMessageContaining(cause);
  }
}
