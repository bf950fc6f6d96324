package dev.esker.models;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.Prolongations;
import dev.esker.models.internal.Space;
import dev.esker.solvers.internal.Require;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** Named fields at the nodes of a regular grid, whose first axis runs fastest. */
public final class NodalFields {
  private final Space grid;
  private final double lengthUnit;
  private final Map<String, double[]> values = new LinkedHashMap<>();

  NodalFields(Space grid, double lengthUnit) {
    this.grid = grid;
    this.lengthUnit = lengthUnit;
  }

  /**
   * Adds the field that starts at {@code from} in a solution, interpolated to the grid and scaled.
   */
  void add(String name, Space space, double[] solution, int from, double unit) {
    double[] own =
        Arrays.stream(solution, from, from + space.size()).map(value -> unit * value).toArray();
    var onGrid = new Space(grid.mesh(), grid.degree(), space.components());
    values.put(
        name,
        space.degree() == grid.degree() ? own : Prolongations.between(space, onGrid).times(own));
  }

  /** Returns the number of nodes along axis 0, 1 or 2; 1 for an axis that a plane grid lacks. */
  public int nodes(int axis) {
    return grid.nodes(Require.within(0, 2, axis, "the axis"));
  }

  /** Returns the distance between nodes along an axis; 0 for one that a plane grid lacks. */
  public double spacing(int axis) {
    return lengthUnit
        * grid.mesh().cellSize(Require.within(0, 2, axis, "the axis"))
        / grid.degree();
  }

  /** Returns the names of the fields, in a fixed order. */
  public Set<String> names() {
    return Collections.unmodifiableSet(values.keySet());
  }

  /** Returns a copy of a field: one value for each node, or one for each node and axis. */
  public double[] values(String name) {
    double[] field = values.get(name);
    if (field == null) {
      throw new InvalidInputException("there is no field " + name + ", only " + names());
    }
    return field.clone();
  }
}
