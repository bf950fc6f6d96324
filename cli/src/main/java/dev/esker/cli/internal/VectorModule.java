package dev.esker.cli.internal;

/**
 * Loads the Vector API's module after the JVM has started. Naming an incubator module on the
 * command line would turn off most of the JDK's start-up cache, and print a warning that no flag
 * silences.
 */
final class VectorModule {
  private VectorModule() {}

  /**
   * Needs the launcher's flag that exports the JDK's module loader. Without it the CPU back end
   * says what to add.
   */
  static void load() {
    try {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, "jdk.incubator.vector");
    } catch (ReflectiveOperationException _) {
      // The module may have been named after all; if not, the kernels are scalar.
    }
  }
}
