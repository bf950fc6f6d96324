package dev.esker.backend.internal;

/** Whether this JVM has the Vector API. If not, one log line names the missing flag. */
public final class VectorApi {
  public static final boolean PRESENT = find();

  /**
   * Less work than this, in entries, goes to scalar code: until the JIT has compiled it the Vector
   * API is many times slower, and a small solve would be over by then.
   */
  public static final int WORTHWHILE = 1 << 17;

  private VectorApi() {}

  private static boolean find() {
    try {
      Class.forName("jdk.incubator.vector.Vector", false, VectorApi.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException e) {
      System.getLogger("dev.esker")
          .log(
              System.Logger.Level.WARNING,
              "Using scalar kernels; start Java with --add-modules=jdk.incubator.vector for SIMD");
      return false;
    }
  }
}
