package dev.esker.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.esker.backend.Backends;
import dev.esker.testing.Mpirun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the releases' commands, flags, solver options, JSON fields and exit statuses. */
@Tag("host")
@NullMarked
class ReleasedCommandsTest {
  private static final Path RELEASED = Run.ROOT.resolve("cli/src/test/resources/released");

  private final int threads = Backends.threads();
  private final Properties properties = (Properties) System.getProperties().clone();

  @TempDir Path folder;

  /** The flags --threads and --device act on the whole process. */
  @AfterEach
  void restoreTheProcess() {
    Backends.setThreads(threads);
    System.setProperties(properties);
  }

  private static List<String> lines(String file) throws IOException {
    return Files.readAllLines(RELEASED.resolve(file)).stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .toList();
  }

  static Stream<Arguments> commands() throws IOException {
    return lines("commands.txt").stream()
        .map(line -> Arguments.of(Stream.of(line.split("\\|", 3)).map(String::strip).toArray()));
  }

  static Stream<String> options() throws IOException {
    return lines("options.txt").stream().flatMap(ReleasedCommandsTest::expandBraces);
  }

  private static Stream<String> expandBraces(String line) {
    String[] parts = line.split("[{}]", 3);
    return parts.length == 1
        ? Stream.of(line)
        : Stream.of(parts[1].split(",", -1)).map(choice -> parts[0] + choice + parts[2]);
  }

  /** Returns the words of a command, with a path for each that starts with IN/ or OUT/. */
  private List<Object> words(String command) {
    return Stream.of(command.split(" ", -1))
        .<Object>map(
            word ->
                switch (word.split("/", 2)[0]) {
                  case "IN" -> RELEASED.resolve("inputs").resolve(word.substring("IN/".length()));
                  case "OUT" -> folder.resolve(word.substring("OUT/".length()));
                  default -> word;
                })
        .toList();
  }

  private Run run(String command, int status) {
    Run run = Run.esker(words(command).toArray());
    assertThat(run.status()).as("esker %s%n%s%s", command, run.out(), run.err()).isEqualTo(status);
    return run;
  }

  private static void assertFields(String command, Run run, String groups) throws IOException {
    assertThat(new ReleasedFields(lines("fields.txt")).missing(run.json(), groups.split(" ", -1)))
        .as("released JSON fields that 'esker %s' lacks", command)
        .isEmpty();
  }

  @ParameterizedTest(name = "{2}")
  @MethodSource("commands")
  void aCommandKeepsItsStatusFieldsAndFiles(int status, String groups, String command)
      throws IOException {
    Run run = run(command, status);
    if (status == 2) {
      run.assertRefused("esker: ");
    } else if (groups.isEmpty()) {
      assertThat(run.out()).isNotBlank();
    } else {
      assertFields(command, run, groups);
    }
    for (Object word : words(command)) {
      if (word instanceof Path file && file.startsWith(folder)) {
        assertThat(file).isNotEmptyFile();
      }
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("options")
  void aSolverOptionIsStillUsed(String command) {
    run(command, 0);
  }

  @Test
  void aSolveOnRanksKeepsItsFields() throws IOException, InterruptedException {
    String command = "poisson --size 4 --json";
    Mpirun.Job job =
        Mpirun.OPEN_MPI.run(2, List.of(), Main.class, List.of(command.split(" "))).assertPassed();
    assertFields(command, new Run(job.status(), job.out(), job.err()), "solve converged ranks");
  }

  /**
   * This study is long on any mesh, and has the columns of ice-solvers. A refusal of its plot shows
   * that its name was accepted, since names are checked first.
   */
  @Test
  void theStudyOfIceTolerancesKeepsItsName() {
    run("bench ice-tolerances --cells 4 --json --plot OUT/absent/times.png", 2)
        .assertRefused("times.png");
  }
}
