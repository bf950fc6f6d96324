package dev.esker.models.internal;

import dev.esker.solvers.internal.Require;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A grid of cells, cut into one box for each rank, as seen from one of them. A box owns the nodes
 * of its cells but for those on its high faces inside the grid, on this mesh and on any coarser
 * one.
 */
public final class Boxes {
  private final int[] cells;
  private final int[] parts = {1, 1, 1};
  private final int[] place = new int[Mesh.AXES];

  /**
   * Gives each prime factor of the number of ranks, largest first, to the axis along which the
   * boxes are longest.
   */
  public Boxes(int[] cells, int rank, int ranks) {
    Require.within(0, Require.atLeast(1, ranks, "the number of ranks") - 1, rank, "the rank");
    this.cells = Arrays.copyOf(cells, Mesh.AXES);
    Deque<Integer> factors = new ArrayDeque<>();
    for (int rest = ranks, factor = 2; rest > 1; factor++) {
      for (; rest % factor == 0; rest /= factor) {
        factors.push(factor);
      }
    }
    for (int factor : factors) {
      int longest = 0;
      for (int axis = 1; axis < cells.length; axis++) {
        longest =
            (long) cells[axis] * parts[longest] >= (long) cells[longest] * parts[axis]
                ? axis
                : longest;
      }
      parts[longest] *= factor;
    }
    for (int axis = 0, rest = rank; axis < Mesh.AXES; rest /= parts[axis++]) {
      place[axis] = rest % parts[axis];
    }
  }

  int firstCell(int axis) {
    return Parallel.cut(cells[axis], place[axis], parts[axis]);
  }

  int endCell(int axis) {
    return Parallel.cut(cells[axis], place[axis] + 1, parts[axis]);
  }

  /** Numbers the unknowns of these fields rank by rank, and within a rank field by field. */
  public List<Field> number(List<int[]> nodesAlongAxes, List<Integer> components) {
    List<Field> fields =
        IntStream.range(0, components.size())
            .mapToObj(f -> new Field(nodesAlongAxes.get(f), components.get(f)))
            .toList();
    long next = 0;
    for (int rank = 0; rank < parts[0] * parts[1] * parts[2]; rank++) {
      for (Field field : fields) {
        field.start[rank] = (int) next;
        next = Counts.checked(next + field.size(rank), "unknowns");
      }
    }
    return fields;
  }

  /** The unknowns at a grid of evenly spaced nodes. */
  public final class Field {
    private final int components;
    private final int[][] bounds = new int[Mesh.AXES][];
    private final int[][] partOf = new int[Mesh.AXES][];
    private final int[] start = new int[parts[0] * parts[1] * parts[2]];

    private Field(int[] nodes, int components) {
      this.components = components;
      for (int axis = 0; axis < Mesh.AXES; axis++) {
        bounds[axis] = new int[parts[axis] + 1];
        bounds[axis][parts[axis]] = nodes[axis];
        partOf[axis] = new int[nodes[axis]];
        for (int part = parts[axis] - 1; part > 0; part--) {
          long cell = Parallel.cut(cells[axis], part, parts[axis]);
          bounds[axis][part] = (int) Math.ceilDiv(cell * (nodes[axis] - 1), cells[axis]);
          Arrays.fill(partOf[axis], bounds[axis][part], bounds[axis][part + 1], part);
        }
      }
    }

    private long size(int rank) {
      long size = components;
      for (int axis = 0, rest = rank; axis < Mesh.AXES; rest /= parts[axis++]) {
        size *= extent(axis, rest % parts[axis]);
      }
      return size;
    }

    private int extent(int axis, int part) {
      return bounds[axis][part + 1] - bounds[axis][part];
    }

    /** Returns the index along an axis of this rank's first node. */
    public int from(int axis) {
      return bounds[axis][place[axis]];
    }

    public int to(int axis) {
      return bounds[axis][place[axis] + 1];
    }

    /** Returns the number of the first unknown at a node, whichever rank owns it. */
    public int number(int i, int j, int k) {
      int x = partOf[0][i];
      int y = partOf[1][j];
      int z = partOf[2][k];
      int line = (k - bounds[2][z]) * extent(1, y) + j - bounds[1][y];
      return start[(z * parts[1] + y) * parts[0] + x]
          + (line * extent(0, x) + i - bounds[0][x]) * components;
    }
  }
}
