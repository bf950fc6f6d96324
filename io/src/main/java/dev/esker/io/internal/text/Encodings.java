package dev.esker.io.internal.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.esker.io.internal.stream.InputFile;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.charset.Charset;

/**
 * Turns UTF-16 and UTF-32 into UTF-8. Legacy code pages need no decoding: they agree with UTF-8 on
 * everything outside comments.
 */
final class Encodings {
  private static final int BYTE_ORDER_MARK = 0xFEFF;

  private Encodings() {}

  static ReadableByteChannel asUtf8(InputFile input) {
    Charset charset = detect(input.head());
    return charset.equals(UTF_8) ? input : new Transcoder(input, charset);
  }

  /** Finds the code unit in which the file starts with a byte-order mark or an ASCII character. */
  private static Charset detect(ByteBuffer head) {
    if (head.limit() >= Integer.BYTES) {
      if (startsText(head.getInt(0))) {
        return UTF_32BE;
      }
      if (startsText(Integer.reverseBytes(head.getInt(0)))) {
        return UTF_32LE;
      }
    }
    if (head.limit() >= Character.BYTES) {
      if (startsText(head.getChar(0))) {
        return UTF_16BE;
      }
      if (startsText(Character.reverseBytes(head.getChar(0)))) {
        return UTF_16LE;
      }
    }
    return UTF_8;
  }

  private static boolean startsText(int unit) {
    return unit == BYTE_ORDER_MARK || (unit >= '\t' && unit <= '~');
  }

  private static final class Transcoder implements ReadableByteChannel {
    private final InputFile input;
    private final Reader reader;
    private final char[] characters = new char[8192];
    private ByteBuffer pending = ByteBuffer.allocate(0);

    Transcoder(InputFile input, Charset charset) {
      this.input = input;
      this.reader = new InputStreamReader(Channels.newInputStream(input), charset);
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
      if (!pending.hasRemaining()) {
        int count = reader.read(characters);
        if (count < 0) {
          return -1;
        }
        pending = ByteBuffer.wrap(new String(characters, 0, count).getBytes(UTF_8));
      }
      int count = Math.min(pending.remaining(), into.remaining());
      into.put(pending.slice(pending.position(), count));
      pending.position(pending.position() + count);
      return count;
    }

    @Override
    public boolean isOpen() {
      return input.isOpen();
    }

    @Override
    public void close() throws IOException {
      reader.close();
    }
  }
}
