package dev.esker.io.internal.stream;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes 32-bit integers and doubles in bulk. */
public final class BinaryOutput {
  private static final int CHUNK = 1 << 15;

  private final OutputStream out;
  private final byte[] bytes = new byte[CHUNK * Double.BYTES];
  private final ByteBuffer buffer = ByteBuffer.wrap(bytes);

  public BinaryOutput(OutputStream out, ByteOrder order) {
    this.out = out;
    buffer.order(order);
  }

  public void integers(int... values) throws IOException {
    for (int done = 0; done < values.length; ) {
      int count = Math.min(CHUNK, values.length - done);
      buffer.asIntBuffer().put(values, done, count);
      out.write(bytes, 0, count * Integer.BYTES);
      done += count;
    }
  }

  public void reals(double[] values) throws IOException {
    for (int done = 0; done < values.length; ) {
      int count = Math.min(CHUNK, values.length - done);
      buffer.asDoubleBuffer().put(values, done, count);
      out.write(bytes, 0, count * Double.BYTES);
      done += count;
    }
  }
}
