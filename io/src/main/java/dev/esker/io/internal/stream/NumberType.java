package dev.esker.io.internal.stream;

import java.nio.ByteBuffer;

/** The binary forms of a real number, with the codes that NumPy gives them. */
public enum NumberType {
  BOOLEAN("b1"),
  INT8("i1"),
  INT16("i2"),
  INT32("i4"),
  INT64("i8"),
  UINT8("u1"),
  UINT16("u2"),
  UINT32("u4"),
  UINT64("u8"),
  FLOAT16("f2"),
  FLOAT32("f4"),
  FLOAT64("f8");

  private final String code;

  NumberType(String code) {
    this.code = code;
  }

  public String code() {
    return code;
  }

  public int bytes() {
    return code.charAt(1) - '0';
  }

  public boolean isInteger() {
    return code.charAt(0) == 'i' || code.charAt(0) == 'u';
  }

  /** Takes one number from the buffer, rounded to the nearest double. */
  double next(ByteBuffer buffer) {
    return switch (this) {
      case BOOLEAN -> buffer.get() == 0 ? 0 : 1;
      case INT8 -> buffer.get();
      case INT16 -> buffer.getShort();
      case INT32 -> buffer.getInt();
      case INT64 -> (double) buffer.getLong();
      case UINT8 -> Byte.toUnsignedInt(buffer.get());
      case UINT16 -> Short.toUnsignedInt(buffer.getShort());
      case UINT32 -> (double) Integer.toUnsignedLong(buffer.getInt());
      case UINT64 -> unsigned(buffer.getLong());
      case FLOAT16 -> Float.float16ToFloat(buffer.getShort());
      case FLOAT32 -> buffer.getFloat();
      case FLOAT64 -> buffer.getDouble();
    };
  }

  private static double unsigned(long bits) {
    // Halving keeps the last bit, which can break a tie in the rounding.
    return bits >= 0 ? (double) bits : 2 * (double) ((bits >>> 1) | (bits & 1));
  }
}
