package dev.esker.models;

import static dev.esker.testing.TestMatrices.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Structure;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ranks' parts, put together, must be the problem of one process. */
class ProblemPartTest {
  private interface Parts {
    ProblemPart of(int rank, int ranks);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 12, 29})
  void partsMakeUpTheWhole(int ranks) {
    Poisson poisson = Poisson.sevenPoint(7).jump(10, 2).convection(5);
    compare(poisson.problem(), poisson::part, ranks);
    Gia plane = Gia.level(1).mirroredEnds(true);
    compare(plane.problem(MatrixType.AIJ), plane::part, ranks);
    Gia solid = Gia.level(0).dimension(3).discLoad();
    Sinkers squeezed = Sinkers.compression(3, Inclusions.three(0.2), 100);
    compare(squeezed.problem(MatrixType.AIJ), squeezed::part, ranks);
    if (ranks == 12) {
      compare(solid.problem(MatrixType.AIJ), solid::part, ranks);
      Sinkers flow = Sinkers.stokes(8, Inclusions.three(0.2), 100).preset("abf");
      compare(flow.problem(MatrixType.AIJ), flow::part, ranks);
    }
  }

  @Test
  void aProblemTooLargeForOneProcessHasParts() {
    assertThatThrownBy(() -> Poisson.sevenPoint(1000).problem())
        .hasMessageContaining("too many entries");
    ProblemPart last = Poisson.sevenPoint(1000).part(7999, 8000);
    assertThat(last.unknowns()).hasSize(50 * 50 * 50).endsWith(999_999_999);
    assertThat(last.matrix().get(124_999, 999_999_999)).isEqualTo(6);
  }

  private static void compare(Problem whole, Parts source, int ranks) {
    List<ProblemPart> parts =
        IntStream.range(0, ranks).mapToObj(rank -> source.of(rank, ranks)).toList();
    int[] order = parts.stream().flatMapToInt(part -> IntStream.of(part.unknowns())).toArray();
    double[] load = whole.rightHandSide();
    assertEqual(stacked(parts, ProblemPart::matrix), whole.matrix().permute(order));
    assertThat(
            distance(
                parts.stream()
                    .flatMapToDouble(part -> DoubleStream.of(part.rightHandSide()))
                    .toArray(),
                IntStream.of(order).mapToDouble(i -> load[i]).toArray()))
        .isLessThan(1e-13);
    if (whole.structure().fieldNames().isEmpty()) {
      return;
    }
    int size = whole.structure().unknowns(0).length;
    int[] u = IntStream.of(order).filter(i -> i < size).toArray();
    int[] p = IntStream.of(order).filter(i -> i >= size).map(i -> i - size).toArray();
    for (Auxiliary kind : List.of(Auxiliary.SCHUR_ELEMENT, Auxiliary.SCHUR_MASS)) {
      assertEqual(
          stacked(parts, part -> part.structure().select(1).auxiliary(kind).orElseThrow().get()),
          whole.structure().select(1).auxiliary(kind).orElseThrow().get().permute(p));
    }
    double[] rotation =
        whole.structure().select(0).nearNullSpace().orElseThrow().get().vector(2, size);
    assertThat(
            parts.stream()
                .flatMapToDouble(
                    part ->
                        DoubleStream.of(
                            part.structure()
                                .select(0)
                                .nearNullSpace()
                                .orElseThrow()
                                .get()
                                .vector(2, part.structure().unknowns(0).length)))
                .toArray())
        .containsExactly(IntStream.of(u).mapToDouble(i -> rotation[i]).toArray(), within(1e-14));
    // Coarse unknowns have other numbers, which P P^T hides.
    Csr expected = null;
    Csr actual = null;
    List<Csr> levels = prolongations(whole.structure());
    for (int level = 0; level < levels.size(); level++) {
      int at = level;
      Csr joined = stacked(parts, part -> prolongations(part.structure()).get(at));
      actual = actual == null ? joined : actual.times(joined);
      expected =
          expected == null
              ? levels.get(level).submatrix(u, IntStream.range(0, joined.columns()).toArray())
              : expected.times(levels.get(level));
      double[] probe = TestMatrices.randomVector(size, level);
      assertThat(
              distance(
                  actual.times(actual.transpose().times(probe)),
                  expected.times(expected.transpose().times(probe))))
          .isLessThan(1e-13);
    }
  }

  private static List<Csr> prolongations(Structure structure) {
    return structure.select(0).prolongations().orElseThrow().get();
  }

  private static Csr stacked(List<ProblemPart> parts, Function<ProblemPart, Csr> rows) {
    return Csr.ofBlocks(
        parts.stream().map(part -> new Csr[] {rows.apply(part)}).toArray(Csr[][]::new));
  }

  private static void assertEqual(Csr actual, Csr expected) {
    assertThat(actual.hasSamePattern(expected)).isTrue();
    assertThat(distance(actual.values(), expected.values())).isLessThan(1e-12);
  }
}
