package dev.esker.opencl.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.esker.backend.Backends;
import dev.esker.backend.Precision;
import dev.esker.backend.internal.SignalHandlers;
import dev.esker.error.BackendUnavailableException;
import dev.esker.testing.Fixture;
import org.junit.jupiter.api.Test;

@org.junit.jupiter.api.Tag("device")
class OpenClDeviceTest extends Fixture {
  private static volatile int zero;
  private static volatile int[] array = new int[1];

  @Test
  void javaStillThrowsAfterKernelsHaveBeenCompiledAndRun() {
    assertThat(vector(new double[] {3, 4}).norm()).isEqualTo(5);
    int thrown = 0;
    // Compiled code finds a null pointer through a signal, so the loop runs until it is compiled.
    for (int i = 1; i <= 2_000_000; i++) {
      array = i % 100_000 == 0 ? null : new int[1];
      try {
        zero = first(array);
      } catch (RuntimeException e) {
        assertThat(e).isInstanceOf(NullPointerException.class);
        thrown++;
      }
    }
    assertThat(thrown).isEqualTo(20);
    assertThatThrownBy(() -> zero = 7 / zero).isInstanceOf(ArithmeticException.class);
  }

  private static int first(int[] values) {
    return values[0];
  }

  @Test
  void aFailedBuildShowsItsLog() {
    assertThatThrownBy(
            () ->
                SignalHandlers.preserving(
                    () ->
                        new OpenClDevice(Candidate.choose(Candidate.all(), ""))
                            .compile("__kernel void k() { misspelt; }", Precision.FLOAT, true)))
        .isInstanceOf(BackendUnavailableException.class)
        .hasMessageContaining("misspelt");
  }

  @Test
  void onlyAGpuIsChosenAsTheAccelerator() {
    boolean gpu = Candidate.choose(Candidate.all(), "").isGpu();
    assertThat(Backends.accelerator().name()).isEqualTo(gpu ? "opencl" : "cpu");
  }
}
