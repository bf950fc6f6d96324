package dev.esker.io.internal.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.esker.error.InvalidInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Steps through the regular files of a tar archive in the ustar, pax or GNU format. As a channel,
 * it gives the bytes of the current one.
 */
public final class TarInput implements ReadableByteChannel {
  static final int BLOCK_BYTES = 512;

  private static final int MAX_EXTENSION_BYTES = 1 << 20;
  private static final int NAME_BYTES = 100;
  private static final int SIZE = 124;
  private static final int SIZE_BYTES = 12;
  private static final int CHECKSUM = 148;
  private static final int CHECKSUM_BYTES = 8;
  private static final int TYPE = 156;
  private static final int MAGIC = 257;
  private static final int PREFIX = 345;
  private static final int PREFIX_BYTES = 155;
  private static final String POSIX_MAGIC = "ustar\0";
  private static final String GNU_MAGIC = "ustar  \0";
  private static final Pattern PAX_PATH = Pattern.compile("(?md)^\\d++ path=(.*+)$");
  private static final Pattern PAX_SIZE = Pattern.compile("(?md)^\\d++ size=(\\d{1,18})$");

  private final InputFile input;
  private final ByteBuffer header = ByteBuffer.allocate(BLOCK_BYTES);
  private final ByteBuffer skipped = ByteBuffer.allocate(1 << 16);
  private long offset;
  private long remaining;
  private String name = "";

  public TarInput(InputFile input) {
    this.input = input;
  }

  public static boolean startsAt(ByteBuffer head) {
    return InputFile.holds(head, MAGIC, POSIX_MAGIC) || InputFile.holds(head, MAGIC, GNU_MAGIC);
  }

  /** Returns the path of the current member. */
  public String name() {
    return name;
  }

  /** Moves to the next regular file. Returns false at the end of the archive. */
  public boolean next() throws IOException {
    String longName = "";
    long longSize = -1;
    while (nextHeader()) {
      byte type = header.get(TYPE);
      if (type == 'L') {
        longName = extension().replace("\0", "");
      } else if (type == 'x') {
        String records = extension();
        Matcher path = PAX_PATH.matcher(records);
        Matcher size = PAX_SIZE.matcher(records);
        longName = path.find() ? path.group(1) : longName;
        longSize = size.find() ? Long.parseLong(size.group(1)) : longSize;
      } else {
        name = longName.isEmpty() ? shortName() : longName;
        remaining = longSize < 0 ? size() : longSize;
        input.requireRoom(remaining);
        if (type == '0' || type == 0 || type == '7') {
          return true;
        }
        longName = "";
        longSize = -1;
      }
    }
    return false;
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    if (remaining == 0) {
      return -1;
    }
    int count = (int) Math.min(remaining, into.remaining());
    take(into.slice(into.position(), count));
    into.position(into.position() + count);
    remaining -= count;
    return count;
  }

  private boolean nextHeader() throws IOException {
    while (remaining > 0) {
      read(skipped.clear());
    }
    take(skipped.clear().limit(Math.floorMod(-offset, BLOCK_BYTES)));
    take(header.clear());
    long sum = 0;
    for (int at = 0; at < BLOCK_BYTES; at++) {
      boolean inChecksum = at >= CHECKSUM && at < CHECKSUM + CHECKSUM_BYTES;
      sum += inChecksum ? ' ' : Byte.toUnsignedInt(header.get(at));
    }
    // A block of zeros ends the archive.
    if (sum == CHECKSUM_BYTES * ' ') {
      return false;
    }
    if (sum != octal(CHECKSUM, CHECKSUM_BYTES)) {
      throw damaged();
    }
    return true;
  }

  /** Reads a member that describes the next one. */
  private String extension() throws IOException {
    long size = size();
    if (size > MAX_EXTENSION_BYTES) {
      throw input.error(
          "byte " + offset,
          "a tar header of " + size + " bytes is past the limit of " + MAX_EXTENSION_BYTES);
    }
    var bytes = ByteBuffer.allocate((int) size);
    take(bytes);
    return new String(bytes.array(), UTF_8);
  }

  private String shortName() {
    String prefix = InputFile.holds(header, MAGIC, POSIX_MAGIC) ? text(PREFIX, PREFIX_BYTES) : "";
    return (prefix.isEmpty() ? "" : prefix + "/") + text(0, NAME_BYTES);
  }

  /** GNU tar marks with the top bit a size in binary, which it uses from 8 GiB on. */
  private long size() {
    long size =
        header.getInt(SIZE) == Integer.MIN_VALUE
            ? header.getLong(SIZE + Integer.BYTES)
            : octal(SIZE, SIZE_BYTES);
    if (size < 0) {
      throw damaged();
    }
    return size;
  }

  private long octal(int from, int length) {
    String digits = text(from, length).strip();
    return digits.matches("[0-7]+") ? Long.parseLong(digits, 8) : -1;
  }

  private String text(int from, int length) {
    int used = 0;
    while (used < length && header.get(from + used) != 0) {
      used++;
    }
    return new String(header.array(), from, used, UTF_8);
  }

  private void take(ByteBuffer into) throws IOException {
    boolean whole = InputFile.fill(input, into);
    offset += into.position();
    if (!whole) {
      throw input.error("byte " + offset, "the tar data is truncated");
    }
  }

  private InvalidInputException damaged() {
    return input.error("byte " + (offset - BLOCK_BYTES), "the tar header is damaged");
  }

  @Override
  public boolean isOpen() {
    return input.isOpen();
  }

  /** Leaves the archive open for its next member. */
  @Override
  public void close() {}
}
