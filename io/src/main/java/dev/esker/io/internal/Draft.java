package dev.esker.io.internal;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.esker.error.CancelledException;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.error.InvalidInputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.concurrent.ThreadLocalRandom;

/** The future contents of a file, kept under a temporary name until they are published. */
final class Draft implements AutoCloseable {
  private static final int MAX_LINKS = 40;
  private static final int BUFFER_BYTES = 1 << 16;

  private final Path file;
  private final Path destination;
  private final Path temporary;
  private final boolean direct;

  /** Removes the temporary file when Ctrl-C ends the JVM, which runs no finally block. */
  private final Thread exitHook;

  Draft(Path file) {
    this.file = file;
    destination = destination(file);
    direct = isStream(destination);
    temporary = unusedSibling(destination);
    exitHook = new Thread(() -> discard(temporary), "esker-draft");
    try {
      Runtime.getRuntime().addShutdownHook(exitHook);
    } catch (IllegalStateException _) {
      // The caller is itself a shutdown hook, and the JVM waits for it.
    }
  }

  /** Follows symbolic links, dangling ones too, and refuses a place that cannot be written. */
  static Path destination(Path file) {
    if (Files.isDirectory(file)) {
      throw Wording.cannotWrite(file, "it is a folder");
    }
    if (Files.exists(file) && !Files.isWritable(file)) {
      throw Wording.cannotWrite(file, "permission denied");
    }
    if (isStream(file)) {
      return file;
    }
    Path destination = file.toAbsolutePath();
    for (int links = 0; Files.isSymbolicLink(destination); links++) {
      if (links == MAX_LINKS) {
        throw Wording.cannotWrite(file, "its symbolic links form a loop");
      }
      try {
        destination = destination.resolveSibling(Files.readSymbolicLink(destination));
      } catch (IOException e) {
        throw failure(file, e);
      }
    }
    Path folder = destination.resolveSibling("");
    if (!Files.isDirectory(folder)) {
      throw Wording.cannotWrite(file, "there is no folder " + Wording.name(folder));
    }
    if (!Files.isWritable(folder)) {
      throw Wording.cannotWrite(file, "permission denied in " + Wording.name(folder));
    }
    return destination;
  }

  void write(AtomicFile.Body body) {
    CancelledException.throwIfInterrupted();
    try (var channel =
        direct
            ? FileChannel.open(destination, WRITE)
            : FileChannel.open(temporary, WRITE, CREATE_NEW)) {
      if (!direct) {
        inheritPermissions();
      }
      var out =
          new BufferedOutputStream(Channels.newOutputStream(channel), BUFFER_BYTES) {
            @Override
            public void close() throws IOException {
              flush();
            }
          };
      body.writeTo(out);
      out.flush();
      if (!direct) {
        // Otherwise a power cut can leave the new name on an empty file.
        channel.force(false);
      }
    } catch (IOException e) {
      throw failure(file, e);
    } catch (OutOfMemoryError e) {
      throw InsufficientMemoryException.onHeap("writing " + Wording.name(file), BUFFER_BYTES);
    }
  }

  void publish() {
    if (!direct) {
      rename(temporary, destination);
    }
  }

  /** Publishes this draft and then another; if either fails, puts this one's old file back. */
  void publishWith(Draft other) {
    Path backup = unusedSibling(destination);
    boolean replaces = !direct && Files.exists(destination);
    if (replaces) {
      rename(destination, backup);
    }
    try {
      publish();
      other.publish();
    } catch (RuntimeException e) {
      if (replaces) {
        rename(backup, destination);
      } else if (!direct) {
        discard(destination);
      }
      throw e;
    }
    discard(backup);
  }

  @Override
  public void close() {
    discard(temporary);
    try {
      Runtime.getRuntime().removeShutdownHook(exitHook);
    } catch (IllegalStateException _) {
      // The JVM is shutting down, so the hook no longer matters.
    }
  }

  private void inheritPermissions() throws IOException {
    var old = Files.getFileAttributeView(destination, PosixFileAttributeView.class);
    if (old != null && Files.exists(destination)) {
      var permissions = old.readAttributes().permissions();
      // File systems with fixed permissions refuse even a change to the same ones.
      if (!permissions.equals(Files.getPosixFilePermissions(temporary))) {
        Files.setPosixFilePermissions(temporary, permissions);
      }
    }
  }

  private void rename(Path from, Path to) {
    try {
      Files.move(from, to, ATOMIC_MOVE);
    } catch (IOException e) {
      throw failure(file, e);
    }
  }

  private static boolean isStream(Path path) {
    return Files.exists(path) && !Files.isRegularFile(path);
  }

  private static Path unusedSibling(Path path) {
    String random = Long.toHexString(ThreadLocalRandom.current().nextLong());
    return path.resolveSibling(".esker-" + random + ".tmp");
  }

  private static void discard(Path path) {
    try {
      Files.deleteIfExists(path);
    } catch (IOException _) {
      // A leftover file must not hide the outcome of the write.
    }
  }

  private static InvalidInputException failure(Path file, IOException cause) {
    CancelledException.throwIfInterrupted();
    return new InvalidInputException(
        "cannot write " + Wording.name(file) + ": " + Wording.reason(cause), cause);
  }
}
