package dev.esker.models.internal;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A box with one corner at the origin, cut into equal cells, or one rank's window on it. The first
 * axis runs fastest. Cells are counted in the window.
 */
public final class Mesh {
  /** Loops always run over three axes; one that the mesh lacks has no cells and one node. */
  public static final int AXES = 3;

  private final int dimension;
  private final int[] cells;
  private final double[] lengths;

  private final int[] wholeCells;
  private final int[] first;
  private final @Nullable Boxes boxes;

  public Mesh(int[] cells, double[] lengths) {
    this(cells.length, cells, lengths, new int[AXES], cells, null);
  }

  private Mesh(
      int dimension,
      int[] wholeCells,
      double[] lengths,
      int[] first,
      int[] end,
      @Nullable Boxes boxes) {
    this.dimension = dimension;
    this.wholeCells = Arrays.copyOf(wholeCells, AXES);
    this.lengths = Arrays.copyOf(lengths, AXES);
    this.first = Arrays.copyOf(first, AXES);
    this.boxes = boxes;
    cells = Arrays.copyOf(perAxis(axis -> end[axis] - first[axis]), AXES);
  }

  private int[] perAxis(IntUnaryOperator value) {
    return IntStream.range(0, dimension).map(value).toArray();
  }

  /** Returns the cells that touch one rank's nodes, on which its rows can be assembled in full. */
  public Mesh window(int rank, int ranks) {
    var cut = new Boxes(Arrays.copyOf(wholeCells, dimension), rank, ranks);
    return new Mesh(
        dimension,
        wholeCells,
        lengths,
        perAxis(axis -> Math.max(cut.firstCell(axis) - 1, 0)),
        perAxis(axis -> Math.max(cut.endCell(axis), 1)),
        cut);
  }

  boolean isWindow() {
    return boxes != null;
  }

  Boxes boxes() {
    return requireNonNull(boxes);
  }

  Mesh whole() {
    return new Mesh(Arrays.copyOf(wholeCells, dimension), lengths);
  }

  /** Returns the index of the window's first cell in the whole mesh. */
  int firstCell(int axis) {
    return first[axis];
  }

  /** Tells whether the window touches the face at the low or the high end of an axis. */
  public boolean reaches(int axis, boolean high) {
    return high ? first[axis] + cells[axis] == wholeCells[axis] : first[axis] == 0;
  }

  /**
   * Returns the cells of a face across the last axis. That of a plane mesh is one cell wide, of
   * width 1.
   */
  public Mesh top() {
    boolean plane = dimension == 2;
    return new Mesh(
        2,
        new int[] {wholeCells[0], plane ? 1 : wholeCells[1]},
        new double[] {lengths[0], plane ? 1 : lengths[1]},
        new int[] {first[0], plane ? 0 : first[1]},
        new int[] {first[0] + cells[0], plane ? 1 : first[1] + cells[1]},
        null);
  }

  /** Returns the unit square or cube. */
  public static Mesh unit(int dimension, int cells) {
    return new Mesh(
        Arrays.copyOf(new int[] {cells, cells, cells}, dimension), new double[] {1, 1, 1});
  }

  public int cellCount() {
    return cells[0] * cells[1] * Math.max(cells[2], 1);
  }

  /** Returns the number of the cell at these three indices. */
  public int cellNumber(int[] indices) {
    return (indices[2] * cells[1] + indices[1]) * cells[0] + indices[0];
  }

  /** Returns the index along an axis of a numbered cell. */
  public int cellIndex(int cell, int axis) {
    return axis == 0
        ? cell % cells[0]
        : axis == 1 ? cell / cells[0] % cells[1] : cell / (cells[0] * cells[1]);
  }

  public int dimension() {
    return dimension;
  }

  public int cells(int axis) {
    return cells[axis];
  }

  public double cellSize(int axis) {
    return axis < dimension ? lengths[axis] / wholeCells[axis] : 0;
  }

  public double cellDiameter() {
    return Math.hypot(cellSize(0), Math.hypot(cellSize(1), cellSize(2)));
  }

  public boolean canCoarsen() {
    return Arrays.stream(wholeCells).allMatch(count -> count % 2 == 0);
  }

  /** Returns the mesh with half as many cells along each axis. */
  public Mesh coarsened() {
    return new Mesh(
        dimension,
        perAxis(axis -> wholeCells[axis] / 2),
        lengths,
        perAxis(axis -> first[axis] / 2),
        perAxis(axis -> Math.ceilDiv(first[axis] + cells[axis], 2)),
        boxes);
  }
}
