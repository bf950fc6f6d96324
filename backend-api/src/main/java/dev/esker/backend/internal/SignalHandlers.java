package dev.esker.backend.internal;

import dev.esker.error.EskerException;
import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.lang.invoke.MethodHandle;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Keeps the JVM's signal handlers. PoCL and LLVM install their own as they start and compile, after
 * which Java's division by zero returns a number and a null pointer may end the process.
 */
public final class SignalHandlers {
  private static final int LAST_STANDARD_SIGNAL = 31;

  /** More than any platform's struct sigaction, which is only stored and given back. */
  private static final int ACTION_BYTES = 256;

  private SignalHandlers() {}

  @SuppressWarnings("restricted")
  public static <T> T preserving(Supplier<T> action) {
    Linker linker = Linker.nativeLinker();
    Optional<MemorySegment> symbol = linker.defaultLookup().find("sigaction");
    if (symbol.isEmpty()) {
      return action.get();
    }
    MethodHandle sigaction =
        linker.downcallHandle(
            symbol.get(),
            FunctionDescriptor.of(
                ValueLayout.JAVA_INT,
                ValueLayout.JAVA_INT,
                ValueLayout.ADDRESS,
                ValueLayout.ADDRESS));
    try (Arena arena = Arena.ofConfined()) {
      Map<Integer, MemorySegment> saved = new HashMap<>();
      for (int signal = 1; signal <= LAST_STANDARD_SIGNAL; signal++) {
        MemorySegment handler = arena.allocate(ACTION_BYTES, Long.BYTES);
        if (call(sigaction, signal, MemorySegment.NULL, handler) == 0) {
          saved.put(signal, handler);
        }
      }
      try {
        return action.get();
      } finally {
        // Setting fails, harmlessly, for the two signals that cannot be caught.
        saved.forEach((signal, handler) -> call(sigaction, signal, handler, MemorySegment.NULL));
      }
    }
  }

  private static int call(
      MethodHandle sigaction, int signal, MemorySegment handler, MemorySegment old) {
    try {
      return (int) sigaction.invokeExact(signal, handler, old);
    } catch (Throwable e) {
      throw new EskerException("sigaction cannot be called", e);
    }
  }
}
