package dev.esker.io.internal.stream;

import dev.esker.error.InsufficientMemoryException;
import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.Wording;
import dev.esker.sparse.Csr;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;

/**
 * The bytes of a file, unzipped if need be, or of a member of an archive. It reads forwards only,
 * so a pipe serves too.
 */
public final class InputFile implements ReadableByteChannel {
  private static final int HEAD_BYTES = TarInput.BLOCK_BYTES;
  private static final int BUFFER_BYTES = 1 << 16;
  private static final String GZIP_MAGIC = "\u001f\u008b";

  private enum Origin {
    FILE,
    UNZIPPED,
    /** A part of bytes that have been counted already. */
    PART
  }

  private final String name;
  private final ReadableByteChannel channel;
  private final ByteBuffer head = ByteBuffer.allocate(HEAD_BYTES);
  private final OptionalLong size;
  private final Origin origin;
  private final Budget budget;

  private InputFile(
      String name, ReadableByteChannel channel, OptionalLong size, Origin origin, Budget budget)
      throws IOException {
    this.name = name;
    this.channel = channel;
    this.size = size;
    this.origin = origin;
    this.budget = budget;
    fill(channel, head);
    count(head.flip().limit());
  }

  public static InputFile open(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("it is a folder");
    }
    var channel = FileChannel.open(file);
    try {
      var size = Files.isRegularFile(file) ? OptionalLong.of(channel.size()) : OptionalLong.empty();
      String name = Wording.name(file);
      var raw = new InputFile(name, channel, size, Origin.FILE, new Budget(name, size));
      if (!holds(raw.head, 0, GZIP_MAGIC)) {
        return raw;
      }
      if (size.orElse(0) > Integer.BYTES) {
        var length = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        channel.read(length, size.getAsLong() - Integer.BYTES);
        raw.budget.announce(Integer.toUnsignedLong(length.getInt(0)));
      }
      var unzipped = Channels.newChannel(new GzipInput(Channels.newInputStream(raw)));
      return new InputFile(name, unzipped, OptionalLong.empty(), Origin.UNZIPPED, raw.budget);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  public InputFile zipMember(String path, InputStream bytes) throws IOException {
    return member(path, Channels.newChannel(bytes), Origin.UNZIPPED);
  }

  public InputFile tarMember(String path, ReadableByteChannel bytes) throws IOException {
    return member(path, bytes, Origin.PART);
  }

  /** A member has no size, because the one that its archive states is a mere promise. */
  private InputFile member(String path, ReadableByteChannel bytes, Origin kind) throws IOException {
    String fullName = name + ", member " + Wording.quote(path);
    return new InputFile(fullName, bytes, OptionalLong.empty(), kind, budget);
  }

  /** Tells whether the buffer holds these bytes, given as Latin-1 characters, at this position. */
  public static boolean holds(ByteBuffer buffer, int position, String bytes) {
    boolean same = position + bytes.length() <= buffer.limit();
    for (int k = 0; same && k < bytes.length(); k++) {
      same = buffer.get(position + k) == (byte) bytes.charAt(k);
    }
    return same;
  }

  /** Reads until the buffer is full, and returns false if the data ends first. */
  public static boolean fill(ReadableByteChannel channel, ByteBuffer buffer) throws IOException {
    while (buffer.hasRemaining()) {
      if (channel.read(buffer) < 0) {
        return false;
      }
    }
    return true;
  }

  /** Returns the first 512 bytes, or all of a shorter file, without consuming them. */
  public ByteBuffer head() {
    return head.asReadOnlyBuffer().rewind();
  }

  /** Returns the length, unless it shows only by reading to the end. */
  public OptionalLong size() {
    return size;
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    if (!head.hasRemaining()) {
      int count = channel.read(into);
      count(Math.max(0, count));
      return count;
    }
    int count = Math.min(head.remaining(), into.remaining());
    for (int i = 0; i < count; i++) {
      into.put(head.get());
    }
    return count;
  }

  private void count(int bytes) {
    if (origin == Origin.FILE) {
      budget.countRead(bytes);
    } else if (origin == Origin.UNZIPPED) {
      budget.countUnzipped(bytes);
    }
  }

  /** Refuses at once to unzip an announced number of bytes that is past the limit. */
  public void requireRoom(long bytes) {
    if (origin == Origin.UNZIPPED) {
      budget.requireRoom(bytes);
    }
  }

  /** Reads gzip data to its end, where damage to the part already used comes to light. */
  public void verifyChecksum() throws IOException {
    if (origin == Origin.UNZIPPED) {
      var rest = ByteBuffer.allocate(BUFFER_BYTES);
      while (fill(this, rest)) {
        rest.clear();
      }
    }
  }

  /** Notes how much heap the contents need, for {@link #outOfMemory}. */
  public void expectToNeed(long bytes) {
    budget.expectToNeed(bytes);
  }

  public InsufficientMemoryException outOfMemory() {
    return InsufficientMemoryException.onHeap("reading " + name, budget.heapNeeded());
  }

  /** Calls {@link Csr#wrap}, and adds this file's name to its complaints. */
  public Csr wrap(int rows, int columns, int[] rowStart, int[] columnIndex, double[] values) {
    try {
      return Csr.wrap(rows, columns, rowStart, columnIndex, values);
    } catch (InvalidInputException e) {
      throw error(String.valueOf(e.getMessage()));
    }
  }

  public InvalidInputException error(String cause) {
    return new InvalidInputException(name + ": " + cause);
  }

  public InvalidInputException error(String place, String cause) {
    return new InvalidInputException(name + ", " + place + ": " + cause);
  }

  @Override
  public boolean isOpen() {
    return channel.isOpen();
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
