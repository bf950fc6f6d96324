package dev.esker.io.internal.numpy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.esker.io.internal.Wording;
import dev.esker.io.internal.numpy.NpyArray.Role;
import dev.esker.io.internal.reader.FormatReader;
import dev.esker.io.internal.stream.InputFile;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipInputStream;
import org.jspecify.annotations.Nullable;

/** Reads a .npz file, which is a zip file of NumPy arrays, in one pass, so that a pipe serves. */
public final class NpzArchive {
  private static final int MAX_MEMBERS = 16;
  private static final String MEMBER_SIGNATURE = "PK\3\4";
  private static final String END_SIGNATURE = "PK\5\6";

  private NpzArchive() {}

  public static boolean startsAt(ByteBuffer head) {
    return InputFile.holds(head, 0, MEMBER_SIGNATURE) || InputFile.holds(head, 0, END_SIGNATURE);
  }

  public static FormatReader open(InputFile input) throws IOException {
    Map<String, NpyArray> arrays;
    try {
      arrays = arrays(input);
    } catch (EOFException _) {
      throw input.error("the zip data is truncated");
    } catch (ZipException e) {
      throw input.error("the zip data is damaged (" + Wording.reason(e) + ")");
    }
    if (arrays.size() == 1) {
      return new NpyReader(input, arrays.values().iterator().next());
    }
    if (!arrays.containsKey("format")) {
      throw input.error(
          "expected a single array or a matrix from scipy.sparse.save_npz, found the arrays "
              + Wording.quote(String.join(", ", arrays.keySet())));
    }
    return new ScipyReader(input, arrays);
  }

  private static Map<String, NpyArray> arrays(InputFile input) throws IOException {
    Map<String, NpyArray> arrays = new LinkedHashMap<>();
    var bytes = new Tail(Channels.newInputStream(input));
    try (var zip = new ZipInputStream(bytes, ISO_8859_1)) {
      for (ZipEntry entry; (entry = next(zip)) != null; ) {
        if (arrays.size() == MAX_MEMBERS) {
          throw input.error("the zip file is past the limit of " + MAX_MEMBERS + " members");
        }
        String name = entry.getName().replaceFirst("\\.npy$", "");
        var array = new NpyArray(input.zipMember(entry.getName(), zip), role(name));
        if (arrays.put(name, array) != null) {
          throw input.error("two members are named " + Wording.quote(entry.getName()));
        }
      }
      bytes.transferTo(OutputStream.nullOutputStream());
    }
    // A file that is cut between members would otherwise pass for one with fewer arrays.
    if (bytes.listedMembers() != arrays.size()) {
      throw input.error("the zip data is truncated or damaged after " + arrays.size() + " members");
    }
    return arrays;
  }

  private static @Nullable ZipEntry next(ZipInputStream zip) throws IOException {
    try {
      return zip.getNextEntry();
    } catch (IllegalArgumentException _) {
      throw new ZipException("a member's header is malformed");
    }
  }

  private static Role role(String name) {
    return switch (name) {
      case "indices", "indptr", "row", "col", "coords", "offsets", "shape" -> Role.INDICES;
      case "format" -> Role.NAME;
      default -> Role.VALUES;
    };
  }

  /** Remembers the last bytes to pass, where a zip file counts its members. It closes nothing. */
  private static final class Tail extends InputStream {
    private static final int END_BYTES = 22;
    private static final int COUNT_OFFSET = 10;

    private final InputStream source;

    /** A ring with room for the end record and its longest comment. */
    private final byte[] ring = new byte[END_BYTES + 0xFFFF];

    private int next;

    Tail(InputStream source) {
      this.source = new BufferedInputStream(source, 1 << 16);
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      int count = source.read(into, offset, Math.min(length, ring.length - next));
      if (count > 0) {
        System.arraycopy(into, offset, ring, next, count);
        next = (next + count) % ring.length;
      }
      return count;
    }

    /** Returns the count in the end record, or -1 if there is none. */
    int listedMembers() {
      var last = ByteBuffer.allocate(ring.length).order(ByteOrder.LITTLE_ENDIAN);
      last.put(ring, next, ring.length - next).put(ring, 0, next);
      for (int at = ring.length - END_BYTES; at >= 0; at--) {
        if (InputFile.holds(last, at, END_SIGNATURE)) {
          return last.getChar(at + COUNT_OFFSET);
        }
      }
      return -1;
    }
  }
}
