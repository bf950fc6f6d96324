package dev.esker.mpi;

import dev.esker.backend.internal.SignalHandlers;
import dev.esker.error.InvalidInputException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Starts and ends MPI, through Open MPI, MPICH or a library with the binary interface of either.
 * The environment variable {@code ESKER_MPI_LIBRARY} names the library, where the launcher's own is
 * not found.
 */
public final class Mpi {
  /** MPI_THREAD_SERIALIZED: any thread may call, but one at a time. */
  private static final int SERIALIZED = 2;

  private Mpi() {}

  /**
   * Tells whether mpirun or srun started this process as one of several ranks. It loads no library.
   */
  public static boolean isLaunched() {
    String size =
        Stream.of("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS")
            .map(System::getenv)
            .filter(Objects::nonNull)
            .findFirst()
            .orElse("");
    return !size.equals("1")
        && Stream.of("OMPI_COMM_WORLD_SIZE", "PMI_RANK", "PMIX_RANK")
            .anyMatch(name -> System.getenv(name) != null);
  }

  /**
   * Runs a program on every rank. If it throws on any, one rank logs that, and the whole job ends
   * with status 1.
   *
   * <p>This starts MPI and ends it, which a process can do only once. If other code has started
   * MPI, it is left running.
   */
  public static void run(Consumer<Communicator> program) {
    // Some MPI libraries replace the JVM's signal handlers as they load or start.
    Library library = SignalHandlers.preserving(() -> new Library(System.getenv()));
    MemorySegment answer = Arena.global().allocate(ValueLayout.JAVA_LONG);
    if (tells(library, "MPI_Finalized", answer)) {
      throw new InvalidInputException("MPI has ended, and a process cannot start it again");
    }
    boolean starts = !tells(library, "MPI_Initialized", answer);
    if (starts) {
      var _ =
          SignalHandlers.preserving(
              () -> {
                library.call("MPI_Init_thread", "ppip", 0, 0, SERIALIZED, answer.address());
                return library;
              });
    }
    // A communicator of its own keeps Esker's messages apart from other code's.
    library.call("MPI_Comm_dup", "hp", library.world, answer.address());
    var world = new Communicator(library, library.readHandle(answer));
    try {
      program.accept(world);
    } catch (RuntimeException | Error e) {
      world.abort(
          1,
          () ->
              System.getLogger("dev.esker")
                  .log(System.Logger.Level.ERROR, "Rank " + world.rank() + " failed", e));
    }
    library.call("MPI_Comm_free", "p", answer.address());
    if (starts) {
      library.call("MPI_Finalize", "");
    }
  }

  private static boolean tells(Library library, String function, MemorySegment answer) {
    library.call(function, "p", answer.address());
    return answer.get(ValueLayout.JAVA_INT, 0) != 0;
  }
}
