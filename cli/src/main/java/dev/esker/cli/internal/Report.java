package dev.esker.cli.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A command's findings, for people as labelled lines and for programs as one JSON object. */
final class Report {
  private final String title;
  private final List<String> lines = new ArrayList<>();
  private final Map<String, Object> fields = new LinkedHashMap<>();

  Report(String title) {
    this.title = title;
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a new dependency.
  void line(String label, String format, Object... values) {
    lines.add(
        String.format(Locale.ROOT, "  %-12s", label) + String.format(Locale.ROOT, format, values));
  }

  /** Adds a number, truth value, text, list or map to the JSON object. */
  void field(String name, Object value) {
    fields.put(name, value);
  }

  void fields(Map<String, ?> more) {
    fields.putAll(more);
  }

  void print(PrintWriter out, boolean json) {
    if (json) {
      out.println(toJson());
    } else {
      out.println(Terminal.printable(title));
      lines.forEach(line -> out.println(Terminal.printable(line)));
    }
  }

  private String toJson() {
    var text = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(text)) {
      write(json, fields);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    switch (value) {
      case Map<?, ?> map -> {
        json.writeStartObject();
        for (var field : map.entrySet()) {
          json.writeFieldName(String.valueOf(field.getKey()));
          write(json, field.getValue());
        }
        json.writeEndObject();
      }
      case List<?> list -> {
        json.writeStartArray();
        for (Object item : list) {
          write(json, item);
        }
        json.writeEndArray();
      }
      // JSON has no NaN or infinity.
      case Double number when !Double.isFinite(number) -> json.writeNull();
      case null, default -> json.writeObject(value);
    }
  }
}
