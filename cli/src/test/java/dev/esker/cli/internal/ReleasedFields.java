package dev.esker.cli.internal;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.NullMarked;

/** Groups of expected JSON fields, in the notation that released/fields.txt explains. */
@NullMarked
final class ReleasedFields {
  private final Map<String, List<String>> groups = new HashMap<>();

  /** Takes lines that are neither blank nor comments. */
  ReleasedFields(List<String> lines) {
    List<String> group = new ArrayList<>();
    for (String line : lines) {
      if (line.endsWith(":")) {
        group = new ArrayList<>();
        groups.put(line.substring(0, line.length() - 1), group);
      } else {
        group.add(line.strip());
      }
    }
  }

  /** Returns those fields of the named groups that the object lacks, or has with another type. */
  List<String> missing(JsonNode object, String... names) {
    List<String> missing = new ArrayList<>();
    for (String name : names) {
      for (String field : Objects.requireNonNull(groups.get(name), "no group is named " + name)) {
        String[] pathAndType = field.split(" ", 2);
        if (!has(object, List.of(pathAndType[0].split("[.\\[]", -1)), pathAndType[1])) {
          missing.add(field);
        }
      }
    }
    return missing;
  }

  /** A step of the path is a field's name, or a choice of elements with its closing bracket. */
  private static boolean has(JsonNode node, List<String> path, String type) {
    if (path.isEmpty()) {
      return isOfType(node, type);
    }
    String step = path.getFirst();
    Predicate<JsonNode> hasRest = child -> has(child, path.subList(1, path.size()), type);
    if (!step.endsWith("]")) {
      return hasRest.test(node.path(step));
    }
    if (!node.isArray()) {
      return false;
    }
    return switch (step) {
      case "]" -> !node.isEmpty() && node.valueStream().allMatch(hasRest);
      case "?]" -> node.valueStream().anyMatch(hasRest);
      default -> {
        String[] keyAndValue = step.split("[=\\]]", -1);
        yield node.valueStream()
            .filter(element -> element.path(keyAndValue[0]).toString().equals(keyAndValue[1]))
            .allMatch(hasRest);
      }
    };
  }

  private static boolean isOfType(JsonNode value, String type) {
    return switch (type) {
      case "integer" -> value.isIntegralNumber();
      case "number" -> value.isNumber();
      case "string" -> value.isTextual();
      case "boolean" -> value.isBoolean();
      default -> value.toString().equals(type);
    };
  }
}
