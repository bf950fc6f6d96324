package dev.esker.solvers.multigrid;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.solvers.vectors.internal.IndexMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/** Applies an action on scalar fields to each component of a host vector numbered node by node. */
final class EachComponent implements AutoCloseable {
  private final List<IndexMap> components;
  private final LocalVector input;
  private final LocalVector output;

  EachComponent(int nodes, int size) {
    components =
        IntStream.range(0, size)
            .mapToObj(i -> IntStream.range(0, nodes).map(node -> node * size + i).toArray())
            .map(unknowns -> new IndexMap(unknowns, nodes * size))
            .toList();
    input = LocalVector.zeros(nodes);
    output = LocalVector.zeros(nodes);
  }

  BiConsumer<Vector, Vector> of(BiConsumer<Vector, Vector> action) {
    return (x, y) -> {
      for (IndexMap component : components) {
        component.gather(1, x, input);
        action.accept(input, output);
        component.scatter(1, output, y);
      }
    };
  }

  @Override
  public void close() {
    components.forEach(IndexMap::close);
    input.close();
    output.close();
  }
}
