package dev.esker.models;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.esker.solvers.options.Options;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultigridFamilyTest {
  private static final Map<String, UnaryOperator<Poisson>> VARIANTS =
      Map.of(
          "plain",
          model -> model,
          "layers",
          model -> model.anisotropy(1, 1e-3),
          "lines",
          model -> model.anisotropy(1e-3, 1e-3),
          "jump",
          model -> model.jump(1e6, 2),
          "convection",
          model -> model.convection(1000));

  private static int iterations(Poisson model, String options) {
    return Solved.of(model.problem(), Options.parse("-pc_type gamg " + options).toMethod(), 1e-8)
        .result
        .iterations();
  }

  @ParameterizedTest
  @CsvSource({
    "classical, plain",
    "classical, layers",
    "classical, lines",
    "classical, jump",
    "pairwise, plain",
    "pairwise, layers",
    "pairwise, lines",
    "pairwise, jump",
    "pairwise, convection"
  })
  void iterationsAreFewAndHardlyGrow(String type, String variant) {
    String options =
        "-pc_gamg_type "
            + type
            + (variant.equals("convection") ? " -ksp_type gcr" : " -ksp_type cg");
    int coarse = iterations(VARIANTS.get(variant).apply(Poisson.sevenPoint(28)), options);
    assertThat(iterations(VARIANTS.get(variant).apply(Poisson.sevenPoint(56)), options))
        .isLessThan(30)
        .isCloseTo(coarse, withinPercentage(30));
  }

  @Test
  void moreVisitsTakeFewerIterations() {
    int[] counts =
        Stream.of("v", "f", "w", "k")
            .mapToInt(
                type ->
                    iterations(
                        Poisson.sevenPoint(40),
                        "-ksp_type cg -pc_gamg_type pairwise -pc_mg_cycle_type " + type))
            .toArray();
    assertThat(counts[1]).isLessThan(counts[0]).isGreaterThanOrEqualTo(counts[2]);
    assertThat(counts[3]).isLessThan(counts[2]);
  }

  @Test
  void upwindingKeepsTheRowSumsAndAddsOnlyToTheInflow() {
    Csr still = Poisson.sevenPoint(5).problem().matrix();
    Csr wind = Poisson.sevenPoint(5).convection(60).problem().matrix().plus(-1, still);
    // At (1/3, 1/2, 1/2) the flow is (0, 1/12, 0), and h is 1/6.
    int row = 1 + 2 * 5 + 2 * 25;
    assertThat(TestMatrices.dense(wind)[row])
        .containsExactly(
            IntStream.range(0, 125)
                .mapToDouble(
                    column -> column == row ? 60 / 72.0 : column == row - 5 ? -60 / 72.0 : 0)
                .toArray(),
            within(1e-14));
  }
}
