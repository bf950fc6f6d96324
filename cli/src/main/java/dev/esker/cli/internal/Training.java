package dev.esker.cli.internal;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The run from which the launcher has the JDK record loaded classes and method profiles, so that
 * later runs start sooner.
 */
public final class Training {
  private Training() {}

  public static void main(String[] arguments) throws IOException {
    // The Vector API stays unloaded, because a cache that names its classes cannot be made.
    Path folder = Files.createTempDirectory("esker");
    String small = folder.resolve("small.mtx").toString();
    String large = folder.resolve("large.bin").toString();
    var discarded = new PrintWriter(java.io.Writer.nullWriter());
    try {
      for (List<String> command :
          List.of(
              List.of("poisson", "--size", "10", "--export", small),
              List.of("solve", small, "-o", folder.resolve("x.mtx").toString()),
              List.of("poisson", "--size", "24", "--export", large),
              List.of("solve", large, "--json", "-ksp_type", "cg", "-pc_type", "gamg"),
              List.of("gia", "--level", "2"),
              List.of("stokes", "--cells", "3"))) {
        var _ =
            Main.run(
                Stream.concat(command.stream(), Stream.of("--backend", "cpu")).toList(),
                new Terminal(discarded, discarded, false));
      }
    } finally {
      try (Stream<Path> files = Files.list(folder)) {
        for (Path file : files.toList()) {
          Files.delete(file);
        }
      }
      Files.delete(folder);
    }
  }
}
