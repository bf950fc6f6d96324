package dev.esker.solvers.internal;

import dev.esker.LinearOperator;
import java.util.function.Supplier;

/**
 * Tells the set-up that a caller began from those of the solvers inside it. Only the outermost
 * looks for changed values and for empty rows.
 */
public final class SetUpScope {
  private static final ScopedValue<Boolean> INSIDE = ScopedValue.newInstance();

  private static final ScopedValue<LinearOperator> REREAD = ScopedValue.newInstance();

  private SetUpScope() {}

  /** Runs a set-up for an operator whose values its caller has only just read again. */
  public static <T> T afterRereading(LinearOperator operator, Supplier<T> setUp) {
    return ScopedValue.where(REREAD, operator).call(setUp::get);
  }

  /** Takes notice of values that were changed in place, unless that has just been done. */
  static void rereadValues(LinearOperator operator) {
    if (!REREAD.isBound() || !REREAD.get().equals(operator)) {
      operator.rereadValues();
    }
  }

  public static boolean isOutermost() {
    return !INSIDE.isBound();
  }

  /** Runs the set-up of inner solvers. Work that is handed to other threads must call it again. */
  public static void runInner(Runnable setUp) {
    ScopedValue.where(INSIDE, true).run(setUp);
  }
}
