package dev.esker.solvers.graph.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Groups;
import dev.esker.testing.TestMatrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DissectionTest {
  private static Graph graphOf(Csr a) {
    return Graph.of(Patterns.symmetrised(a), Groups.runs(a.rows(), 1));
  }

  /** Returns the seven-point stencil's pattern. */
  private static Csr cube(int side) {
    int n = side * side * side;
    CsrBuilder builder = Csr.builder(n, n);
    for (int v = 0; v < n; v++) {
      for (int stride = 1; stride < n; stride *= side) {
        if (v / stride % side > 0) {
          builder.add(v, v - stride, 1);
        }
      }
    }
    return builder.build();
  }

  /** George's order, by planes, of the box whose first corner and sides are given. */
  private static IntStream byPlanes(int side, int corner, int[] sides) {
    int[] strides = {1, side, side * side};
    int axis = sides[0] >= Math.max(sides[1], sides[2]) ? 0 : sides[1] >= sides[2] ? 1 : 2;
    if (sides[0] * sides[1] * sides[2] <= 1) {
      return IntStream.of(corner).limit((long) sides[0] * sides[1] * sides[2]);
    }
    int half = sides[axis] / 2;
    int[][] parts = {sides.clone(), sides.clone(), sides.clone()};
    parts[0][axis] = half;
    parts[1][axis] = sides[axis] - half - 1;
    parts[2][axis] = 1;
    int[] offsets = {0, half + 1, half};
    return IntStream.range(0, 3)
        .flatMap(i -> byPlanes(side, corner + offsets[i] * strides[axis], parts[i]));
  }

  @Test
  void aCubeInAnyNumberingNeedsNoMoreWorkThanByPlanes() {
    int side = 31;
    Csr a = cube(side);
    int[] planes = byPlanes(side, 0, new int[] {side, side, side}).toArray();
    double reference = new EliminationTree(graphOf(a), planes).operations();
    for (Csr numbered : List.of(a, a.permute(TestMatrices.shuffled(a.rows(), 1)))) {
      Graph graph = graphOf(numbered);
      assertThat(new EliminationTree(graph, Orderings.nestedDissection(graph)).operations())
          .isLessThan(reference);
    }
  }

  @Test
  void everyVertexOfAnOddGraphIsOrderedOnce() {
    CsrBuilder hubs = Csr.builder(6000, 6000);
    IntStream.range(30, 6000).forEach(v -> hubs.add(v, v % 30, 1));
    for (Csr a :
        List.of(
            hubs.build(),
            Csr.builder(5000, 5000).build(),
            TestMatrices.grid(1, 9000, 0),
            TestMatrices.random(4000, 4000, 1, 1),
            TestMatrices.random(3000, 3000, 4, 2))) {
      int[] order = Orderings.nestedDissection(graphOf(a));
      Arrays.sort(order);
      assertThat(order).isEqualTo(IntStream.range(0, a.rows()).toArray());
    }
  }

  @Test
  void aHaloHasTheEdgesToItsPieceAndNoOthers() {
    Graph whole = graphOf(TestMatrices.grid(5, 5, 0));
    int[] scratch = new int[whole.size];
    // Two neighbours in the middle of the grid have three others each.
    Graph piece = whole.withHalo(new int[] {12, 11}, scratch);
    assertThat(scratch).containsOnly(0);
    assertThat(IntStream.range(0, piece.size).map(piece::degree).toArray())
        .containsExactly(4, 4, 1, 1, 1, 1, 1, 1);
    assertThat(Arrays.copyOfRange(piece.neighbours, piece.start[2], piece.start[8]))
        .containsExactly(0, 0, 0, 1, 1, 1);
  }

  @Test
  void onlyAMeshHasAWidth() {
    // The middle level from a corner is a hexagon of about 3/4 of 31^2 vertices.
    assertThat(Orderings.meshWidth(graphOf(cube(31)))).isBetween(690, 750);
    assertThat(Orderings.meshWidth(graphOf(TestMatrices.random(200_000, 200_000, 6, 1)))).isZero();
  }
}
