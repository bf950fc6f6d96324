package dev.esker.cli.internal;

import static dev.esker.cli.internal.Run.esker;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.esker.io.LinearSystem;
import dev.esker.io.MatrixFiles;
import dev.esker.solvers.NullSpace;
import dev.esker.sparse.Csr;
import dev.esker.testing.TestMatrices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Solves the public matrices, where they lie beside the checkout. */
@org.junit.jupiter.api.Tag("host")
class PublicMatricesTest {
  @TempDir Path folder;

  static Stream<String> publicMatrices() throws IOException {
    Path index = Run.ROOT.resolveSibling("shared/matrices/INDEX.tsv");
    return Files.exists(index) ? Files.readAllLines(index).stream().skip(1) : Stream.of("absent");
  }

  @ParameterizedTest
  @MethodSource("publicMatrices")
  void factorisationsSolveEveryPublicMatrix(String line) {
    assumeTrue(line.contains("\t"), "the public matrices are not beside the checkout");
    String[] columns = line.split("\t", -1);
    Path file = Run.ROOT.resolveSibling("shared/matrices/" + columns[0]);
    LinearSystem system = MatrixFiles.readSystem(file);
    Csr a = system.matrix();
    double[] b =
        columns[4].endsWith(".gz")
            ? MatrixFiles.readVector(file.resolveSibling(columns[4]))
            : system
                .rightHandSide()
                .orElseGet(
                    () -> TestMatrices.multiply(a, NullSpace.constants().vector(0, a.rows())));
    Path right = folder.resolve("b.bin");
    Path x = folder.resolve("x.bin");
    MatrixFiles.writeVector(right, b);
    List<String> methods =
        List.of(
            "-ksp_type preonly -pc_type lu",
            "-ksp_type preonly -pc_type cholesky",
            "-pc_type ildl");
    for (String options : columns[3].equals("nonsymmetric") ? methods.subList(0, 1) : methods) {
      esker("solve", file, right, "-o", x, options).assertConverged();
      assertThat(TestMatrices.residual(a, b, MatrixFiles.readVector(x)))
          .as(options)
          .isLessThan(1e-8);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"stokes64", "e05r0100"})
  void probingSolvesPublicSaddlePointsFromOptionsAlone(String name) throws IOException {
    Path file = Run.ROOT.resolveSibling("shared/matrices/" + name + ".mtx.gz");
    assumeTrue(Files.exists(file), "the public matrices are not beside the checkout");
    Path x = folder.resolve("x.bin");
    Run run =
        esker(
            "solve",
            file,
            "--json -pc_type fieldsplit -pc_fieldsplit_detect_saddle_point -pc_fieldsplit_schur_precondition probe -ksp_norm_type unpreconditioned -o",
            x);
    assertThat(run.assertConverged().json().get("iterations").asInt()).isLessThan(60);
    Csr a = MatrixFiles.readSystem(file).matrix();
    assertThat(
            TestMatrices.residual(
                a,
                TestMatrices.multiply(a, NullSpace.constants().vector(0, a.rows())),
                MatrixFiles.readVector(x)))
        .isLessThan(1e-8);
  }

  static Stream<String> definiteMatrices() throws IOException {
    return publicMatrices().filter(line -> line.contains("\tspd\t") || line.equals("absent"));
  }

  /** The hierarchical solver is exact on constants, so A times ones would test nothing. */
  @ParameterizedTest
  @MethodSource("definiteMatrices")
  void theHierarchicalSolverSolvesEveryDefinitePublicMatrix(String line) {
    assumeTrue(line.contains("\t"), "the public matrices are not beside the checkout");
    Path file = Run.ROOT.resolveSibling("shared/matrices/" + line.substring(0, line.indexOf('\t')));
    Csr a = MatrixFiles.readSystem(file).matrix();
    double[] b = TestMatrices.multiply(a, TestMatrices.randomVector(a.rows(), 1));
    MatrixFiles.writeVector(folder.resolve("b.bin"), b);
    esker(
            "solve",
            file,
            folder.resolve("b.bin"),
            "-pc_type hierarchical -ksp_max_it 30 -o",
            folder.resolve("x.bin"))
        .assertConverged();
    assertThat(TestMatrices.residual(a, b, MatrixFiles.readVector(folder.resolve("x.bin"))))
        .isLessThan(1e-8);
  }

  @ParameterizedTest
  @MethodSource("publicMatrices")
  void theAutomaticSolverSolvesEveryPublicMatrix(String line) {
    assumeTrue(line.contains("\t"), "the public matrices are not beside the checkout");
    Path file = Run.ROOT.resolveSibling("shared/matrices/" + line.split("\t", -1)[0]);
    Csr a = MatrixFiles.readSystem(file).matrix();
    double[] b = TestMatrices.multiply(a, TestMatrices.randomVector(a.rows(), 1));
    Path right = folder.resolve("b.npy");
    Path x = folder.resolve("x.npy");
    MatrixFiles.writeVector(right, b);
    esker("solve", file, right, "-o", x).assertConverged();
    assertThat(TestMatrices.residual(a, b, MatrixFiles.readVector(x))).isLessThan(1e-8);
  }
}
