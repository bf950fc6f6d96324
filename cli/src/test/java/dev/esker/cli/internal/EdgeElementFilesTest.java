package dev.esker.cli.internal;

import static dev.esker.cli.internal.Run.esker;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.esker.io.MatrixFiles;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Solves curl curl u + u on a square grid, from the files of its matrix, gradient and vertices. */
class EdgeElementFilesTest {
  private static final int CELLS = 8;
  private static final int SIDE = CELLS + 1;
  private static final int PER_AXIS = CELLS * SIDE;
  private static final int EDGES = 2 * PER_AXIS;
  private static final String AMS = "-ksp_type cg -pc_type ams";

  private Path folder = Path.of("");

  @BeforeEach
  void writeTheProblem(@TempDir Path temporary) throws IOException {
    folder = temporary;
    CsrBuilder gradient = Csr.builder(EDGES, SIDE * SIDE);
    CsrBuilder circulation = Csr.builder(CELLS * CELLS, EDGES);
    for (int line = 0; line < SIDE; line++) {
      for (int step = 0; step < CELLS; step++) {
        int alongX = line * CELLS + step;
        int alongY = PER_AXIS + step * SIDE + line;
        gradient.add(alongX, line * SIDE + step, -1).add(alongX, line * SIDE + step + 1, 1);
        gradient.add(alongY, step * SIDE + line, -1).add(alongY, (step + 1) * SIDE + line, 1);
        if (line < CELLS) {
          int cell = step * CELLS + line;
          circulation.add(cell, cell, 1).add(cell, cell + CELLS, -1);
          circulation.add(cell, alongY + 1, 1).add(cell, alongY, -1);
        }
      }
    }
    Csr curl = circulation.build();
    double[] mass = new double[EDGES];
    Arrays.fill(mass, 1.0 / CELLS / CELLS);
    MatrixFiles.write(file("A.mtx"), curl.transpose().times(curl).plus(1, Csr.ofDiagonal(mass)));
    MatrixFiles.write(file("G.mtx"), gradient.build());
    Files.write(file("table.txt"), vertices(" ", ""));
    Files.write(file("plane.csv"), vertices(",", ",0"));
    List<String> named = new ArrayList<>(List.of("node,Y,X"));
    IntStream.range(0, SIDE * SIDE)
        .forEach(vertex -> named.add(vertex * vertex + "," + vertex / SIDE + "," + vertex % SIDE));
    Files.write(file("named.csv"), named);
    Files.write(file("flat.txt"), vertices("\n", ""));
    MatrixFiles.writeVectors(
        file("array.mtx"),
        List.of(
            IntStream.range(0, SIDE * SIDE).map(vertex -> vertex % SIDE).asDoubleStream().toArray(),
            IntStream.range(0, SIDE * SIDE)
                .map(vertex -> vertex / SIDE)
                .asDoubleStream()
                .toArray()));
  }

  private static List<String> vertices(String between, String after) {
    return IntStream.range(0, SIDE * SIDE)
        .mapToObj(vertex -> (vertex % SIDE) + between + (vertex / SIDE) + after)
        .toList();
  }

  private Path file(String name) {
    return folder.resolve(name);
  }

  private Run solve(String gradient, String coordinates) {
    return esker(
        "solve",
        file("A.mtx"),
        "--gradient",
        file(gradient),
        "--coordinates",
        file(coordinates),
        AMS + " --backend cpu --json -o",
        file("x.mtx"));
  }

  @Test
  void aHeaderSaysWhichColumnIsWhichAxis() {
    assertThat(MatrixFiles.readAxes(file("named.csv")))
        .containsExactlyElementsOf(MatrixFiles.readAxes(file("table.txt")));
  }

  @Test
  void everyLayoutOfTheCoordinatesGivesTheSameSolve() throws IOException {
    int iterations = solve("G.mtx", "flat.txt").assertConverged().json().get("iterations").asInt();
    assertThat(iterations).isBetween(1, 20);
    double[] ones = new double[EDGES];
    Arrays.fill(ones, 1);
    for (String layout : List.of("table.txt", "plane.csv", "named.csv", "array.mtx")) {
      Run run = solve("G.mtx", layout).assertConverged();
      assertThat(run.json().get("solver").asText()).isEqualTo("cg + ams");
      assertThat(run.json().get("iterations").asInt()).isEqualTo(iterations);
      assertThat(MatrixFiles.readVector(file("x.mtx"))).containsExactly(ones, within(1e-6));
    }
  }

  @Test
  void missingAndMismatchedFilesAreNamed() throws IOException {
    Files.write(file("short.txt"), vertices(" ", "").subList(0, 80));
    solve("G.mtx", "short.txt").assertRefused("80 rows of 2 numbers are not");
    solve("array.mtx", "table.txt").assertRefused("a row for each of the 144 unknowns");
    esker("solve", file("A.mtx"), AMS).assertRefused("give --gradient");
    esker("solve", file("A.mtx"), "--gradient", file("G.mtx"), AMS)
        .assertRefused("needs the vertices' --coordinates");
  }
}
