package dev.esker.models;

import dev.esker.error.InvalidInputException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Named quantities of a solution, such as {@code subsidenceMetres}. The names are those of the JSON
 * fields of the model's command. It is immutable.
 */
public final class Results {
  static final Results NONE = new Results(Map.of());

  private final Map<String, Double> values;

  private Results(Map<String, Double> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  Results with(String name, double value) {
    Map<String, Double> more = new LinkedHashMap<>(values);
    more.put(name, value);
    return new Results(more);
  }

  /**
   * Returns one quantity.
   *
   * @throws InvalidInputException if there is none of this name
   */
  public double get(String name) {
    Double value = values.get(name);
    if (value == null) {
      throw new InvalidInputException("there is no result " + name + ", only " + values.keySet());
    }
    return value;
  }

  /** Returns all quantities by name, in a fixed order. The map cannot be changed. */
  public Map<String, Double> asMap() {
    return values;
  }

  @Override
  public String toString() {
    return values.toString();
  }
}
