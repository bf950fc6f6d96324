package dev.esker.io.internal;

import dev.esker.error.CancelledException;
import dev.esker.error.InvalidInputException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;

/**
 * Writes a file whole or not at all: into a temporary file beside it, which is then renamed. An
 * existing file survives a failure and keeps its permissions. A symbolic link is written through. A
 * pipe or device cannot be replaced, so it is written directly.
 */
public final class AtomicFile {
  /** Produces the contents of a file. */
  @FunctionalInterface
  public interface Body {
    /** Writes to a buffered stream, which it need not flush or close. */
    void writeTo(OutputStream out) throws IOException;
  }

  private AtomicFile() {}

  /**
   * Writes the file. An unchecked exception from the body passes through unchanged.
   *
   * @throws InvalidInputException if the file cannot be written
   * @throws CancelledException if the thread is interrupted
   */
  public static void write(Path file, Body body) {
    try (var draft = new Draft(file)) {
      draft.write(body);
      draft.publish();
    }
  }

  /** Refuses now, before a long computation, a path that {@link #write} would refuse. */
  public static void checkTarget(Path file) {
    var _ = Draft.destination(file);
  }

  /** Writes two files, of which both appear or neither does. */
  public static void writeBoth(Path file, Body body, Path companion, Body companionBody) {
    try (var main = new Draft(file);
        var other = new Draft(companion)) {
      main.write(body);
      other.write(companionBody);
      other.publishWith(main);
    }
  }
}
