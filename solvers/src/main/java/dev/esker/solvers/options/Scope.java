package dev.esker.solvers.options;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.internal.SmallText;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options under one prefix. It records which names were asked for, to find the unused ones. */
final class Scope {
  private static final int MAX_DEPTH = 16;
  private static final List<String> TRUE = List.of("true", "yes", "on", "1");
  private static final List<String> FALSE = List.of("false", "no", "off", "0");

  private final Map<String, String> given;
  private final Map<String, String> defaults;
  private final Set<String> asked;
  private final @Nullable Scope parent;

  /**
   * The spellings of the prefix, as a field has a name and a number. The first has only numbers.
   */
  private final List<String> prefixes;

  private final int depth;

  Scope(Map<String, String> given, Map<String, String> defaults) {
    this(given, defaults, new LinkedHashSet<>(), null, List.of(""));
  }

  private Scope(
      Map<String, String> given,
      Map<String, String> defaults,
      Set<String> asked,
      @Nullable Scope parent,
      List<String> prefixes) {
    this.given = given;
    this.defaults = defaults;
    this.asked = asked;
    this.parent = parent;
    this.prefixes = prefixes;
    depth = parent == null ? 0 : parent.depth + 1;
  }

  /** Returns the scope one level down, whose part of the prefix has these spellings. */
  Scope nested(String... spellings) {
    if (depth == MAX_DEPTH) {
      throw new InvalidInputException(
          "solvers may nest at most " + MAX_DEPTH + " deep, at -" + prefix());
    }
    List<String> longer =
        prefixes.stream()
            .filter(
                prefix ->
                    prefix.equals(prefix()) || prefix.equals(prefixes.getLast()) || isInUse(prefix))
            .flatMap(prefix -> Stream.of(spellings).map(prefix::concat))
            .toList();
    return new Scope(given, defaults, asked, this, longer);
  }

  private boolean isInUse(String prefix) {
    return Stream.concat(given.keySet().stream(), defaults.keySet().stream())
        .anyMatch(name -> name.startsWith(prefix));
  }

  String prefix() {
    return prefixes.getFirst();
  }

  /** Returns the value that is set for a name, the user's before a preset's; or null. */
  @Nullable String find(String name) {
    prefixes.forEach(prefix -> asked.add(prefix + name));
    return Stream.of(given, defaults)
        .flatMap(values -> prefixes.stream().map(prefix -> values.get(prefix + name)))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  boolean has(Option option) {
    return find(option.key()) != null;
  }

  /** Returns the value, or else the option's default, which may be empty. */
  String text(Option option) {
    return Objects.requireNonNullElse(find(option.key()), option.fallback);
  }

  String choice(Option option) {
    return choice(option, option.fallback);
  }

  String choice(Option option, String fallback) {
    return choice(option.key(), fallback, option.choices());
  }

  /** Returns a name's value, which must be one of {@code choices}. */
  String choice(String name, String fallback, Collection<String> choices) {
    String value = find(name);
    return value == null ? fallback : oneOf(name, value, choices);
  }

  String oneOf(String name, String word, Collection<String> choices) {
    String lower = word.toLowerCase(Locale.ROOT);
    if (!choices.contains(lower)) {
      throw error(
          name,
          Spelling.quote(word)
              + " is not one of "
              + String.join(", ", choices)
              + Spelling.suggestion(lower, choices));
    }
    return lower;
  }

  /** Tells whether the nearest enclosing solver that names a Krylov method names this one. */
  boolean isUnder(String krylovType) {
    String type = find(Option.KSP_TYPE.key());
    return (type == null || type.equalsIgnoreCase("preonly"))
        ? parent != null && parent.isUnder(krylovType)
        : type.equalsIgnoreCase(krylovType);
  }

  boolean flag(Option option) {
    return flag(option.key(), TRUE.contains(option.fallback));
  }

  boolean flag(String name, boolean fallback) {
    String value = find(name);
    if (value == null || value.isEmpty()) {
      return value != null || fallback;
    }
    if (!isTruthValue(value)) {
      throw error(name, "expected true, false or no value, not " + Spelling.quote(value));
    }
    return TRUE.contains(value.toLowerCase(Locale.ROOT));
  }

  static boolean isTruthValue(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    return TRUE.contains(lower) || FALSE.contains(lower);
  }

  int integer(Option option) {
    return integer(option.key(), text(option));
  }

  int integer(Option option, int fallback) {
    return has(option) ? integer(option) : fallback;
  }

  int integer(String name, String value) {
    try {
      return Integer.parseInt(value);
    } catch (NumberFormatException e) {
      throw error(name, "expected a whole number, not " + Spelling.quote(value));
    }
  }

  double number(Option option) {
    return numbers(option, 1)[0];
  }

  double[] numbers(Option option, int count) {
    return numbers(option.key(), text(option), count);
  }

  /** Returns {@code count} numbers that are separated by commas. */
  double[] numbers(String name, String value, int count) {
    String[] words = value.split(",", -1);
    double[] numbers = new double[count];
    boolean valid = words.length == count;
    for (int i = 0; valid && i < count; i++) {
      valid = SmallText.isNumber(words[i]);
      numbers[i] = valid ? SmallText.number(words[i]) : 0;
    }
    if (!valid) {
      String wanted =
          count == 1 ? "a number such as 0.5 or 1e-8" : count + " numbers with commas between";
      throw error(name, "expected " + wanted + ", not " + Spelling.quote(value));
    }
    return numbers;
  }

  /**
   * Passes the value or the default, if there is one, to a setter; names the option if that
   * refuses.
   */
  <M> M withNumber(M method, Option option, BiFunction<M, Double, M> setter) {
    if (!has(option) && option.fallback.isEmpty()) {
      return method;
    }
    double value = number(option);
    return blaming(option, () -> setter.apply(method, value));
  }

  /** Like {@link #withNumber}, for a whole number. */
  <M> M withInteger(M method, Option option, BiFunction<M, Integer, M> setter) {
    if (!has(option) && option.fallback.isEmpty()) {
      return method;
    }
    int value = integer(option);
    return blaming(option, () -> setter.apply(method, value));
  }

  /** Makes something from the value or the default, and names the option if that refuses. */
  <M> M ofInteger(Option option, IntFunction<M> factory) {
    int value = integer(option);
    return blaming(option, () -> factory.apply(value));
  }

  <M> M blaming(Option option, Supplier<M> action) {
    try {
      return action.get();
    } catch (InvalidInputException e) {
      throw error(option, String.valueOf(e.getMessage()));
    }
  }

  InvalidInputException error(Option option, String cause) {
    return error(option.key(), cause);
  }

  InvalidInputException error(String name, String cause) {
    String prefix =
        prefixes.stream()
            .filter(spelling -> given.containsKey(spelling + name))
            .findFirst()
            .orElse(prefix());
    return new InvalidInputException("option -" + prefix + name + ": " + cause);
  }

  /**
   * Runs a reader, and refuses a name of the user's that it did not ask for. A near miss is named
   * first, even before the reader's own error, because it may explain all the rest.
   */
  <M> M readAll(Function<Scope, M> reader) {
    M method;
    try {
      method = reader.apply(this);
    } catch (InvalidInputException e) {
      throw nearestUnused()
          .filter(guess -> guess.edits() <= Spelling.SLIP && isMalformed(guess.word()))
          .map(Scope::unused)
          .orElse(e);
    }
    nearestUnused()
        .ifPresent(
            guess -> {
              throw unused(guess);
            });
    return method;
  }

  /**
   * Tells whether a name could be right nowhere, as against one that the reader had yet to reach.
   */
  private static boolean isMalformed(String name) {
    String known =
        Stream.of(Option.values())
            .map(option -> option.key().replace("N", "\\d+"))
            .collect(Collectors.joining("|"));
    return !name.matches(
        "(fieldsplit_[a-z0-9]+_|sub_(\\d+_)?|mg_(levels|coarse|stiff)_|pcd_[km]p_|ams_(gradient|vector)_|(assembled|mixed|meilu|ksp|lsc|inner|patch_coarse)_){0,"
            + MAX_DEPTH
            + "}("
            + known
            + ")");
  }

  private Optional<Spelling.Guess> nearestUnused() {
    List<String> unused = given.keySet().stream().filter(name -> !asked.contains(name)).toList();
    List<String> malformed = unused.stream().filter(Scope::isMalformed).toList();
    return Spelling.closest(malformed.isEmpty() ? unused : malformed, asked);
  }

  private static InvalidInputException unused(Spelling.Guess guess) {
    return new InvalidInputException(
        "option "
            + Spelling.quote("-" + guess.word())
            + " is unknown, or not used by this solver; the nearest that it takes is -"
            + guess.nearest());
  }
}
