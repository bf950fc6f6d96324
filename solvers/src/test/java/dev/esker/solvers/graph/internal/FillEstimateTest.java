package dev.esker.solvers.graph.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Groups;
import dev.esker.testing.TestMatrices;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("host")
class FillEstimateTest {
  @Test
  void itIsWithinAFewTimesARealOrderingInAnyNumbering() {
    Csr grid = TestMatrices.grid(120, 90, 0);
    for (Csr a :
        List.of(
            grid,
            grid.permute(TestMatrices.shuffled(grid.rows(), 1)),
            TestMatrices.blocked(TestMatrices.grid(300, 12, 0), 3))) {
      Graph graph = Graph.of(a, Groups.runs(a.rows(), 1));
      var real = new EliminationTree(graph, Orderings.nestedDissection(graph));
      var estimate = FillEstimate.byLevelSets(a);
      assertThat(estimate.entries()).isBetween(real.entries() / 2.5, 2.5 * real.entries());
      assertThat(estimate.operations()).isBetween(real.operations() / 5, 5 * real.operations());
    }
  }

  @Test
  void partitioningIsNotMisledByAFewLongLinks() {
    Csr grid = TestMatrices.grid(150, 150, 0);
    int[] ends = TestMatrices.shuffled(grid.rows(), 1);
    CsrBuilder links = Csr.builder(grid.rows(), grid.rows());
    IntStream.range(0, 200).forEach(k -> links.add(ends[k], ends[k ^ 1], 1));
    Csr a = grid.plus(1, links.build());
    Graph graph = Graph.of(a, Groups.runs(a.rows(), 1));
    double real = new EliminationTree(graph, Orderings.nestedDissection(graph)).operations();
    assertThat(FillEstimate.byLevelSets(a).operations()).isGreaterThan(5 * real);
    assertThat(FillEstimate.byPartitioning(a).operations()).isBetween(real / 2, 2 * real);
    assertThat(FillEstimate.byPartitioning(Csr.ofDiagonal(new double[5000])).entries())
        .isLessThan(10 * 5000);
  }

  @Test
  void aDiagonalMatrixHasLittleFillAndADenseOneIsFull() {
    assertThat(FillEstimate.byLevelSets(Csr.ofDiagonal(new double[5000])).entries())
        .isLessThan(10 * 5000);
    CsrBuilder dense = Csr.builder(200, 200);
    IntStream.range(0, 200 * 200).forEach(k -> dense.add(k / 200, k % 200, 1));
    assertThat(FillEstimate.byLevelSets(dense.build()).entries())
        .isBetween(0.7 * 19_900, 1.5 * 19_900);
  }
}
