package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Method;
import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GlacialCycleTest {
  private static final double ICE = 917 * 9.81 * 2000;

  private static Method accurate(Gia model) {
    return Options.parse("-ksp_rtol 1e-11").withDefaults(model.options()).toMethod();
  }

  private static double[] surface(Gia model) {
    return model.profile(Solved.of(model.problem(MatrixType.AIJ), accurate(model), 1e-11).x);
  }

  private static double[] surface(Gia model, double years, int steps, DoubleUnaryOperator ice) {
    return run(model, model.cycle(years, steps, ice)).getLast();
  }

  /** Runs a cycle to its end, and returns the surface after each step. */
  private static List<double[]> run(Gia model, GlacialCycle cycle) {
    List<double[]> surfaces = new ArrayList<>();
    Problem problem = cycle.problem();
    Csr matrix = problem.matrix();
    try (var a = problem.operator();
        var b = a.newVector();
        var x = a.newVector();
        var solver = accurate(model).build(a)) {
      while (cycle.hasNext()) {
        b.setAll(cycle.rightHandSide());
        x.setAll(cycle.guess());
        assertThat(solver.solve(b, x).converged()).isTrue();
        assertThat(TestMatrices.residual(matrix, b.toArray(), x.toArray())).isLessThan(1.1e-11);
        cycle.advance(x.toArray());
        surfaces.add(model.profile(x.toArray()));
      }
    }
    return surfaces;
  }

  @Test
  void theResultsHoldTheLatestAndTheDeepestSubsidence() {
    Gia model = Gia.level(0).earth(Earth.uniform(0.5, 1e21)).mirroredEnds(true);
    GlacialCycle cycle = model.cycle(20_000, 10, GlacialCycle::growsAndMelts);
    List<double[]> surfaces = run(model, cycle);
    // The ice is thickest after the fifth step, and gone after the sixth.
    assertThat(cycle.results().get("deepestMetres")).isEqualTo(surfaces.get(4)[0]);
    assertThat(cycle.results().get("subsidenceMetres"))
        .isEqualTo(surfaces.getLast()[0])
        .isGreaterThan(surfaces.get(4)[0]);
    assertThat(cycle.years()).isEqualTo(20_000);
  }

  @Test
  void aConfinedColumnCreepsAsTheExactSolutionSaysAtSecondOrder() {
    // The stress K e + 4 mu (e - w) / 3 balances a load that grows steadily, where w' = (e - w) mu
    // / eta.
    double mu = 4e11 / 2.4;
    double bulk = 4e11 / 1.8;
    double stiffness = bulk + 4 * mu / 3;
    double ratio = 600 * 365.25 * 86_400 * mu / 1e21 * bulk / stiffness;
    double exact =
        -4e6 * ICE * (1 / bulk - (1 / bulk - 1 / stiffness) * -Math.expm1(-ratio) / ratio);
    Gia column = Gia.level(0).uniformLoad().mirroredEnds(true);
    double[] errors =
        IntStream.of(8, 16, 32)
            .mapToDouble(steps -> surface(column, 600, steps, time -> time)[3] - exact)
            .toArray();
    assertThat(errors[0] / errors[1]).isCloseTo(4, within(0.1));
    assertThat(errors[1] / errors[2]).isCloseTo(4, within(0.05));
    assertThat(Math.abs(errors[2])).isLessThan(0.01);
  }

  @Test
  void anIncompressibleEarthTendsToIsostasy() {
    double[] surface =
        surface(
            Gia.level(2).earth(Earth.uniform(0.5, 1e21)).mirroredEnds(true),
            200_000,
            100,
            GlacialCycle::growsAndStays);
    assertThat(surface[surface.length / 2] - surface[0])
        .isCloseTo(917 * 2000 / 3300.0, withinPercentage(1));
    // The volume stays, so the free nine tenths rise by a tenth of that.
    assertThat(surface[surface.length / 2]).isCloseTo(55.58, withinPercentage(2));
  }

  @Test
  void aLayeredColumnAddsUpItsLayersAndOnlyTheViscousOneCreeps() {
    Earth lid = Earth.topLayer(1000, 1e11, 0.25, 3000, Double.POSITIVE_INFINITY);
    // With equal Poisson ratios the pressure is continuous, as the elements need to be exact.
    Gia column =
        Gia.level(2)
            .earth(lid.layerBelow(4000, 5e11, 0.25, 4500, 1e20))
            .uniformLoad()
            .mirroredEnds(true);
    assertThat(surface(column)[0])
        .isCloseTo(-ICE * (1e6 / 1.2e11 + 3e6 / 6e11), withinPercentage(1e-5));
    assertThat(surface(column, 2000, 20, GlacialCycle::growsAndStays)[0])
        .isCloseTo(-ICE * (1e6 / 1.2e11 + 3e6 / (5e11 / 1.5)), withinPercentage(1));
  }

  @Test
  void aStripInThreeDimensionsGivesThePlaneAnswer() {
    Gia plane = Gia.level(0).earth(Earth.uniform(0.3, 1e21));
    assertThat(surface(plane.dimension(3))).containsExactly(surface(plane), within(1e-6));
    assertThat(surface(plane.dimension(3), 5000, 5, GlacialCycle::growsAndMelts))
        .containsExactly(surface(plane, 5000, 5, GlacialCycle::growsAndMelts), within(1e-6));
  }

  @Test
  void aDiscWeighsWhatItShouldAndSinksLessThanAStrip() {
    Gia disc = Gia.level(0).dimension(3).discLoad();
    assertThat(Arrays.stream(disc.problem(MatrixType.MATFREE).rightHandSide()).sum())
        .isCloseTo(-ICE / 4e11 * Math.PI * 0.01 / 4, withinPercentage(2));
    // Boussinesq's 2 p a (1 - nu^2) / E for a half-space, of which the rigid bottom takes about a
    // sixth.
    assertThat(surface(disc)[0] / (-2 * ICE * 1e6 * 0.96 / 4e11)).isBetween(0.75, 0.95);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "100 1e11 0.25 3000 inf\n4000 4e11 0.5 4500 1.5e21",
        "\uFEFF# r\u00e9sum\u00e9\r\ndepth,E,nu,rho,eta\r\n\r\n100, 1E11, 0.25, 3000, INF\r\n\"4000\",4D11,0.5,4500,1.5e21,\r\n",
        "Tiefe;E;nu;rho;eta\n100;1e11;0,25;3000;Inf\n4000;4e11;0,5;4500;1,5E+21;",
        "100\t1e11\t0,25\t3000\tinfinity # lid\r4000\u00a04e11\t0,5\t4500\t1,5e21"
      })
  void anEarthReadsAsPeopleSaveIt(String text, @TempDir Path folder) throws IOException {
    for (var charset : List.of(StandardCharsets.UTF_8, StandardCharsets.UTF_16LE)) {
      assertThat(Earth.read(Files.write(folder.resolve("earth"), text.getBytes(charset))).layers())
          .containsExactly(
              new Earth.Layer(100, 1e11, 0.25, 3000, Double.POSITIVE_INFINITY),
              new Earth.Layer(4000, 4e11, 0.5, 4500, 1.5e21));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "100 1e11 0.25 3000|line 1: expected 5",
        "Title/km Pa - kg Pas/#VALUE! 1e11 0.25 3000 inf|line 3: field 1",
        "100 1e11 0.25 3.3 inf|kg/m^3",
        "100 100 0.25 3300 inf|in Pa",
        "9 1e11 x 3300 inf|field 3",
        "9 1e11 0.2 3300 inf/8 1e11 0.2 3300 inf|line 2: each layer",
        "a b|at least one layer"
      })
  void aBadEarthIsRefusedByLine(String text, String cause, @TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("earth"), text.replace('/', '\n'));
    assertThatThrownBy(() -> Earth.read(file)).hasMessageContaining(cause);
  }
}
