package dev.esker.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.esker.error.CancelledException;
import dev.esker.io.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class AtomicFileTest extends FileTestBase {
  @Test
  void anExistingFileSurvivesFailure() throws IOException {
    Path file = file("old");
    AtomicFile.Body failing =
        out -> {
          out.write(new byte[1 << 20]);
          throw new IOException("disk full");
        };
    assertRefused(() -> AtomicFile.write(file, failing), file.toString(), "disk full");
    assertThat(file).hasContent("old");
    assertThat(fileNames()).containsExactly("input");
  }

  @Test
  void interruptionLeavesNothing() throws IOException {
    AtomicFile.Body interrupted = _ -> Thread.currentThread().interrupt();
    try {
      assertThatThrownBy(() -> AtomicFile.write(folder.resolve("out"), interrupted))
          .isInstanceOf(CancelledException.class);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(fileNames()).isEmpty();
  }

  @Test
  void aCompanionIsPutBackIfTheSecondRenameFails() throws IOException {
    Path companion = file("old");
    Path main = folder.resolve("main");
    AtomicFile.Body obstructing = _ -> Files.createDirectories(main.resolve("obstacle"));
    assertRefused(
        () -> AtomicFile.writeBoth(main, obstructing, companion, out -> out.write('x')), "main");
    assertThat(companion).hasContent("old");
    assertThat(fileNames()).containsExactly("input", "main");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void givesOrdinaryPermissionsAndKeepsExistingOnes() throws IOException {
    Path out = folder.resolve("out");
    AtomicFile.write(out, stream -> stream.write('x'));
    assertThat(Files.getPosixFilePermissions(out))
        .isEqualTo(Files.getPosixFilePermissions(file("ordinary")));
    var secret = PosixFilePermissions.fromString("rw-------");
    Files.setPosixFilePermissions(out, secret);
    AtomicFile.write(out, stream -> stream.write('y'));
    assertThat(Files.getPosixFilePermissions(out)).isEqualTo(secret);
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void writesThroughSymbolicLinks() throws IOException {
    Path link = Files.createSymbolicLink(folder.resolve("link"), Path.of("real"));
    for (char content : new char[] {'a', 'b'}) {
      AtomicFile.write(link, out -> out.write(content));
      assertThat(link).isSymbolicLink();
      assertThat(folder.resolve("real")).hasContent(String.valueOf(content));
    }
    Path loop = Files.createSymbolicLink(folder.resolve("loop"), Path.of("loop"));
    assertRefused(() -> AtomicFile.checkTarget(loop), "form a loop");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aPipeIsWrittenAndReadInPlace() throws Exception {
    Path pipe = folder.resolve("x.txt.gz");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    var read = CompletableFuture.supplyAsync(() -> MatrixFiles.readVector(pipe));
    MatrixFiles.writeVector(pipe, new double[] {1, 2});
    assertThat(Files.isRegularFile(pipe)).isFalse();
    assertThat(read.get()).containsExactly(1, 2);
  }
}
