package dev.esker.solvers.internal;

/**
 * Tells the set-up that a caller began from those of the solvers inside it. Only the outermost
 * looks for changed values and for empty rows.
 */
public final class SetUpScope {
  private static final ScopedValue<Boolean> INSIDE = ScopedValue.newInstance();

  private SetUpScope() {}

  public static boolean isOutermost() {
    return !INSIDE.isBound();
  }

  /** Runs the set-up of inner solvers. Work that is handed to other threads must call it again. */
  public static void runInner(Runnable setUp) {
    ScopedValue.where(INSIDE, true).run(setUp);
  }
}
