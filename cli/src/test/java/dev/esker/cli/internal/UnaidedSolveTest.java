package dev.esker.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.esker.io.LinearSystem;
import dev.esker.io.MatrixFiles;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("host")
class UnaidedSolveTest {
  @TempDir Path folder;

  @Test
  void theReportedOptionsRepeatTheSolveOfASaddlePoint() throws IOException {
    Path system = folder.resolve("gia.bin");
    Path x = folder.resolve("x.mtx");
    Run.esker("gia --level 4 --export", system).assertConverged();
    JsonNode chosen = Run.esker("solve --json", system, "-o", x).assertConverged().json();
    LinearSystem read = MatrixFiles.readSystem(system);
    assertThat(
            TestMatrices.residual(
                read.matrix(), read.rightHandSide().orElseThrow(), MatrixFiles.readVector(x)))
        .isLessThan(1e-8);
    assertThat(chosen.get("choices").size()).isEqualTo(1);
    String options = chosen.get("choices").get(0).get("options").asText();
    assertThat(options).contains("fieldsplit", "mat_block_size 2");
    assertThat(Run.esker("info --json", system).json().get("suggestion").get("options").asText())
        .isEqualTo(options);
    JsonNode repeated = Run.esker("solve --json", system, options).assertConverged().json();
    assertThat(repeated.get("iterations").asInt()).isEqualTo(chosen.get("iterations").asInt());
  }

  @ParameterizedTest
  @ValueSource(strings = {"b.bin", "b.npz", "b.rb", "b.csv"})
  void convertKeepsEveryBit(String name) {
    Csr a = TestMatrices.random(9, 7, 3, 1);
    MatrixFiles.write(folder.resolve("a.mtx"), a);
    Run.esker("convert", folder.resolve("a.mtx"), folder.resolve(name)).assertConverged();
    assertThat(TestMatrices.dense(MatrixFiles.readSystem(folder.resolve(name)).matrix()))
        .isDeepEqualTo(TestMatrices.dense(a));
  }

  @Test
  void aFlagSettlesAnAmbiguousFileAndThePatternIsDrawn() throws IOException {
    Path file = Files.writeString(folder.resolve("a.txt"), "2 2 1\n3 3 1\n");
    Path plot = folder.resolve("a.png");
    Run.esker("info", file).assertRefused("--index-base");
    assertThat(
            Run.esker("info --json --index-base 0", file, "--plot", plot)
                .json()
                .get("rows")
                .asInt())
        .isEqualTo(4);
    assertThat(ImageIO.read(plot.toFile()).getWidth()).isPositive();
  }
}
