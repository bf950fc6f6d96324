package dev.esker.cli.internal;

import static dev.esker.cli.internal.Run.esker;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.esker.io.MatrixFiles;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@code solve} says of the quality of its answer. */
@Tag("host")
class AccuracyReportTest {
  @TempDir Path folder;

  private Path file(Csr a, double[] b) {
    Path file = folder.resolve("system.bin");
    MatrixFiles.write(file, a, b);
    return file;
  }

  @Test
  void anInconsistentSystemIsStatusOneWithTheLeastSquaresSolution() throws IOException {
    Csr a = TestMatrices.neumann(10, 10);
    double[] consistent = TestMatrices.multiply(a, TestMatrices.randomVector(100, 1));
    double[] b = Arrays.stream(consistent).map(value -> value + 0.01).toArray();
    Path x = folder.resolve("x.npy");
    Run run = esker("solve --json", file(a, b), "-o", x);
    assertThat(run.status()).isOne();
    JsonNode json = run.json();
    assertThat(json.get("inconsistency").asDouble())
        .isCloseTo(TestMatrices.distance(consistent, b), withinPercentage(1e-6));
    assertThat(json.get("warnings").get(0).asText()).contains("no solution");
    assertThat(TestMatrices.residual(a, consistent, MatrixFiles.readVector(x))).isLessThan(1e-8);
    assertThat(esker("solve", file(a, b)).out())
        .containsPattern("WARNING +The system has no solution");
  }

  @Test
  void aMadeUpRightHandSideIsNamedInTheTitleAndInTheJson() throws IOException {
    Path matrix =
        Files.writeString(
            folder.resolve("A.mtx"),
            "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 3\n");
    assertThat(esker("solve", matrix).assertConverged().out().lines().findFirst().orElseThrow())
        .contains("made-up right-hand side");
    assertThat(esker("solve --json", matrix).json().get("rightHandSide").asText())
        .isEqualTo("A times ones");

    Path given = file(TestMatrices.grid(5, 5, 0), TestMatrices.randomVector(25, 1));
    assertThat(esker("solve", given).out()).doesNotContain("made-up", "WARNING");
    JsonNode json = esker("solve --json", given).json();
    assertThat(json.get("rightHandSide").asText()).isEqualTo("file");
    assertThat(json.get("backwardError").asDouble(1)).isLessThan(1e-15);
    assertThat(json.get("conditionEstimate").asDouble()).isBetween(1.0, 100.0);
  }
}
