package dev.esker.cli.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plants changes in a small library, and checks which of them are reported. */
@Tag("host")
class ApiBreaksTest {
  private static final String API =
      """
      package lib;
      import java.util.List;
      import lib.internal.Parts;
      public final class Api {
        public static final class Matrix extends Parts.Base implements Parts.Holder {
          public static final int LIMIT = 1;
          public Matrix(int rows) {}
          public int entries() { return 0; }
          public void scale(int factor) {}
          public List<String> names() { return null; }
          public <T> void weigh(List<Double> weights, T tag) {}
          public static Number norm() { return 0; }
          public void fill(Parts.Rows rows) {}
          public List<Parts.Rows> pieces() { return null; }
        }
        public static class Open { protected void hook() {} }
        public static final class Tool {}
        public interface Monitor { void step(); }
        public record Size(int rows) {}
        public enum Side { LEFT, RIGHT }
        public sealed interface Shape {}
        public record Box() implements Shape {}
      }
      """;
  private static final String INTERNAL =
      """
      package lib.internal;
      public final class Parts {
        public static class Base implements Cloneable {
          public int rows() { return 0; }
          public Rows block() { return null; }
        }
        public interface Holder { default int rank() { return 0; } }
        public record Rows(int count) {}
      }
      """;

  @TempDir static Path releaseRoot;
  private static Library released;

  @TempDir Path root;

  @BeforeAll
  static void compileTheRelease() throws IOException {
    released = compile(releaseRoot, "core", API, INTERNAL);
  }

  private static Library compile(Path root, String module, String api, String internal)
      throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", root.toString(), "-d"));
    arguments.add(root.resolve(module + "/target/classes").toString());
    for (var source : Map.of("Api.java", api, "Parts.java", internal).entrySet()) {
      arguments.add(Files.writeString(root.resolve(source.getKey()), source.getValue()).toString());
    }
    String[] words = arguments.toArray(String[]::new);
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, words)).isZero();
    return new Library(root);
  }

  private List<String> breaksAfterReplacing(String before, String after) throws IOException {
    assertThat(API + INTERNAL).contains(before);
    Library changed =
        compile(root, "core", API.replace(before, after), INTERNAL.replace(before, after));
    return ApiBreaks.between(released, changed, root);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          public int entries() { return 0; } | '' | Matrix.entries(): METHOD_REMOVED
          public int rows() | int rows() | Matrix.rows(): METHOD_REMOVED
          int rank() | int place() | Matrix.rank(): METHOD_REMOVED
          implements Cloneable | '' | Matrix as java.lang.Cloneable: INTERFACE_REMOVED
          int factor | long factor | Matrix.scale(int): METHOD_REMOVED
          Number norm | Integer norm | Matrix.norm(): METHOD_RETURN_TYPE_CHANGED
          List<String> | List<Integer> | Matrix.names(): METHOD_RETURN_TYPE_GENERICS_CHANGED
          List<Double> | List<Long> | METHOD_PARAMETER_GENERICS_CHANGED
          <T> | <T, U> | CLASS_GENERIC_TEMPLATE_CHANGED
          entries() | entries() throws Exception | METHOD_NOW_THROWS_CHECKED_EXCEPTION
          Matrix(int rows) | Matrix() | Matrix(int): CONSTRUCTOR_REMOVED
          LIMIT | MOST | Matrix.LIMIT: FIELD_REMOVED
          public static final class Tool | static final class Tool | Tool: CLASS_REMOVED
          static class Open | static final class Open | Open: CLASS_NOW_NOT_EXTENDABLE
          protected void hook | void hook | Open.hook(): METHOD_REMOVED
          void step(); | void step(); void end(); | Monitor.end(): METHOD_ADDED_TO_INTERFACE
          void step(); | void step(); void see(Parts.Rows rows); | Monitor: ABSTRACT_METHOD_WITH
          interface Monitor | interface Monitor extends Runnable | Monitor
          Size(int rows) {} | Size(int rows, int more) { public Size(int rows) { this(rows, 0); } } | Size: RECORD_COMPONENTS_CHANGED
          LEFT, RIGHT | LEFT, RIGHT, BOTH | Side: ENUM_CONSTANTS_CHANGED
          Tool {} | Tool implements Shape {} | Shape: PERMITTED_SUBCLASSES_CHANGED
          """)
  void reportsABreak(String before, String after, String report) throws IOException {
    assertThat(breaksAfterReplacing(before, after)).anyMatch(line -> line.contains(report));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Base | Operator
          Holder | Owner
          Rows | Lines
          Rows(int count) | Rows(long first, long last)
          public Rows block() { return null; } | ''
          public void fill(Parts.Rows rows) {} | ''
          extends Parts.Base implements Parts.Holder { | implements Cloneable { public int rows() { return 1; } public int rank() { return 1; }
          void step(); | void step(); default void end() {} static void start() {}
          void step(); | default void step() {}
          public int entries() | public <T> List<T> more(List<T> given) { return given; } public int entries()
          Tool {} | Tool implements Runnable { public void run() {} } public interface More { void go(); }
          Size(int rows) {} | Size(int rows) { public int twice() { return 2 * rows; } }
          LEFT, RIGHT | LEFT {}, RIGHT
          """)
  void passesACompatibleChange(String before, String after) throws IOException {
    assertThat(breaksAfterReplacing(before, after)).isEmpty();
  }

  @Test
  void reportsAMoveToAnotherModule() throws IOException {
    assertThat(ApiBreaks.between(released, compile(root, "other", API, INTERNAL), root))
        .contains("lib.Api: MODULE_CHANGED from core to other");
  }
}
