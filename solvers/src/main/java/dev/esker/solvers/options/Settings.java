package dev.esker.solvers.options;

import dev.esker.solvers.Method;
import dev.esker.solvers.Structure;
import java.util.Locale;
import java.util.Objects;

/**
 * The options of one use of a user's preconditioner or coarsening. Names have no dash and no
 * prefix. A name that is asked for here becomes known, so that a misspelling of it is reported.
 */
public final class Settings {
  private final KrylovOptions solvers;
  private final Scope scope;
  private final Structure structure;

  Settings(KrylovOptions solvers, Scope scope, Structure structure) {
    this.solvers = solvers;
    this.scope = scope;
    this.structure = structure;
  }

  public String text(String name, String fallback) {
    return Objects.requireNonNullElse(scope.find(lower(name)), fallback);
  }

  public boolean flag(String name, boolean fallback) {
    return scope.flag(lower(name), fallback);
  }

  public int integer(String name, int fallback) {
    String value = scope.find(lower(name));
    return value == null ? fallback : scope.integer(lower(name), value);
  }

  public double number(String name, double fallback) {
    String value = scope.find(lower(name));
    return value == null ? fallback : scope.numbers(lower(name), value, 1)[0];
  }

  /**
   * Reads a whole solver under a further prefix, such as {@code mine_}, with this default {@code
   * -pc_type}.
   */
  public Method solver(String prefix, String preconditionerType) {
    return solvers.inner(scope.nested(lower(prefix)), structure, lower(preconditionerType));
  }

  private static String lower(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
