package dev.esker.cli.internal;

import dev.esker.error.InvalidInputException;
import dev.esker.mpi.Communicator;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The two output streams, and the one-line progress display on standard error. Under MPI, the first
 * rank has them.
 */
final class Terminal {
  private static final long REDRAW_NANOS = 100_000_000;
  private static final String ERASE_LINE = "\r\033[K";

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean interactive;
  private boolean showing;
  private long drawnAt = System.nanoTime() - REDRAW_NANOS;

  private final PrintWriter failures;
  private final @Nullable Communicator world;

  Terminal(PrintWriter out, PrintWriter err, boolean interactive) {
    this(out, err, interactive, null);
  }

  Terminal(PrintWriter out, PrintWriter err, boolean interactive, @Nullable Communicator world) {
    boolean silent = world != null && world.rank() > 0;
    this.out = silent ? new PrintWriter(Writer.nullWriter()) : out;
    this.err = silent ? this.out : err;
    this.interactive = interactive;
    this.failures = err;
    this.world = world;
  }

  /** Returns the job's ranks, or null for a process on its own. */
  @Nullable Communicator world() {
    return world;
  }

  /** Refuses what has no distributed form, if there are ranks. */
  void requireOneProcess(String what) {
    if (world != null) {
      throw oneProcessOnly(what);
    }
  }

  /** Returns the error for a command or flag that was started under MPI, but cannot run there. */
  static InvalidInputException oneProcessOnly(String what) {
    return new InvalidInputException(what + " runs in one process only; start it without mpirun");
  }

  /** Returns standard output, with the progress line out of the way. */
  PrintWriter out() {
    erase();
    return out;
  }

  PrintWriter err() {
    erase();
    return err;
  }

  /** Shows what is going on, until the next output. */
  void status(String text) {
    if (interactive) {
      err.print(ERASE_LINE + printable(text));
      err.flush();
      showing = true;
    }
  }

  void iteration(int iteration, double residual) {
    if (interactive && System.nanoTime() - drawnAt >= REDRAW_NANOS) {
      status(
          String.format(Locale.ROOT, "Solving: iteration %d, residual %.1e", iteration, residual));
      drawnAt = System.nanoTime();
    }
  }

  /** Prints the one line of a failure, and returns its exit status. Under MPI it ends all ranks. */
  int fail(String cause) {
    erase();
    if (world == null) {
      failures.println("esker: " + printable(cause));
    } else {
      String line = "esker: on rank " + world.rank() + ": " + printable(cause);
      world.abort(Main.BAD_INPUT, () -> failures.println(line));
    }
    return Main.BAD_INPUT;
  }

  /** Keeps a file's name or contents from breaking the line, or from steering the terminal. */
  static String printable(String text) {
    var result = new StringBuilder();
    text.codePoints().forEach(c -> result.appendCodePoint(Character.isISOControl(c) ? '?' : c));
    return result.toString();
  }

  private void erase() {
    if (showing) {
      err.print(ERASE_LINE);
      err.flush();
      showing = false;
    }
  }
}
