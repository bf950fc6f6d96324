package dev.esker.cli.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares the library modules with each release in releases.txt, built from its commit. */
@Tag("host")
class ReleasedApiTest {
  private static final Path ROOT = Path.of(System.getProperty("esker.root"));

  @TempDir Path scratch;

  @Test
  void keepsTheApiOfEveryRelease() throws IOException, InterruptedException {
    List<Path> releases = buildReleases();
    assumeFalse(releases.isEmpty(), "the git history holds no release to compare with");
    var current = new Library(ROOT);
    for (Path folder : releases) {
      var released = new Library(folder);
      assertThat(released.apiTypes()).as("the API in %s", folder).isNotEmpty();
      assertThat(current.modules()).containsAll(released.modules());
      assertThat(ApiBreaks.between(released, current, scratch))
          .as("changes that break programs written for release %s", folder.getFileName())
          .isEmpty();
    }
  }

  private List<Path> buildReleases() throws IOException, InterruptedException {
    Path folders = scratch.resolve("folders.txt");
    Path messages = scratch.resolve("messages.txt");
    int status =
        new ProcessBuilder(ROOT.resolve("scripts/build-releases").toString())
            .redirectOutput(folders.toFile())
            .redirectError(messages.toFile())
            .start()
            .waitFor();
    String said = Files.readString(messages);
    assertThat(status).as(said).isZero();
    System.err.print(said);
    return Files.readAllLines(folders).stream().map(Path::of).toList();
  }
}
