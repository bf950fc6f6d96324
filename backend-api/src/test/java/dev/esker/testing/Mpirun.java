package dev.esker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * Starts a test's main class on several ranks of this machine, over shared memory and the loopback
 * device.
 */
public enum Mpirun {
  OPEN_MPI("mpirun.openmpi", "--oversubscribe", "--bind-to", "none"),
  MPICH("mpirun.mpich", "-launcher", "fork", "-hosts", "127.0.0.1", "-iface", "lo");

  private static final Map<String, String> ENVIRONMENT =
      Map.of(
          "OMPI_ALLOW_RUN_AS_ROOT",
          "1",
          "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM",
          "1",
          "OMPI_MCA_pml",
          "ob1",
          "OMPI_MCA_btl",
          "self,vader",
          "OMPI_MCA_oob_tcp_if_include",
          "lo",
          "OMPI_MCA_mpi_yield_when_idle",
          "1",
          "UCX_TLS",
          "self,sm");

  /** What a job printed, and its exit status. */
  public record Job(int status, String out, String err) {
    public Job assertPassed() {
      assertThat(status).as(out + err).isZero();
      return this;
    }
  }

  private final String launcher;

  Mpirun(String... launcher) {
    this.launcher = String.join(" ", launcher);
  }

  /**
   * Runs the class. The test is skipped if this MPI is missing, unless ESKER_REQUIRE_MPI is set.
   */
  public Job run(int ranks, List<String> javaFlags, Class<?> main, List<String> arguments)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(List.of(launcher.split(" ")));
    assumeTrue(
        System.getenv("ESKER_REQUIRE_MPI") != null
            || Files.exists(Path.of("/usr/bin", command.getFirst())),
        command.getFirst() + " is not installed");
    // Open MPI rewrites the arguments of a program that is named java.
    command.addAll(
        List.of(
            "-n",
            Integer.toString(ranks),
            "env",
            Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    // Small jobs end before the optimising compiler pays, and the Vector API is slow without it.
    command.addAll(
        List.of(
            "--enable-native-access=ALL-UNNAMED",
            "-XX:TieredStopAtLevel=1",
            "-XX:+UseSerialGC",
            "-Xmx700m",
            "-Desker.threads=1"));
    command.addAll(javaFlags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    Path out = Files.createTempFile("ranks", ".out");
    Path err = Files.createTempFile("ranks", ".err");
    var builder =
        new ProcessBuilder(command).redirectOutput(out.toFile()).redirectError(err.toFile());
    builder.environment().putAll(ENVIRONMENT);
    Process process = builder.start();
    try {
      process.getOutputStream().close();
      assertThat(process.waitFor(3, TimeUnit.MINUTES))
          .as("the job ends; so far: " + Files.readString(out))
          .isTrue();
      return new Job(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
      Files.delete(out);
      Files.delete(err);
    }
  }
}
