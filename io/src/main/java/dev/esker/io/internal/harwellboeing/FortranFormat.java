package dev.esker.io.internal.harwellboeing;

import dev.esker.io.internal.Wording;
import dev.esker.io.internal.stream.Sizes;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A Fortran format that repeats one numeric edit descriptor, such as (16I5) or (1P,4E20.12). On
 * input, the descriptors for reals all mean the same.
 *
 * @param width the columns of a field, with any that nX skips before it
 * @param decimals the digits after the implied point of a field that has no point
 * @param scale the k of kP: a field with no exponent is divided by 10^k
 */
record FortranFormat(
    String text, boolean integer, int perLine, int width, int decimals, int scale) {
  private static final Pattern SYNTAX =
      Pattern.compile(
          """
          \\( (?:(?<scale>[+-]?\\d{1,3})P,?)? (?<repeat>[1-9]\\d{0,3})?
          (?<open>\\( (?:(?<skip>\\d{1,3})X,?)? (?:(?<innerScale>[+-]?\\d{1,3})P,?)? )?
          (?<letter>E[SN]?|[IDFG]) (?<width>[1-9]\\d{0,2}) (?:\\.(?<decimals>\\d{1,3})(?:E\\d)?)?
          (?<close>\\))? \\)
          """,
          Pattern.COMMENTS);

  static FortranFormat parse(String text, Sizes.Place place) {
    Matcher parts = SYNTAX.matcher(text.replaceAll("\\s", "").toUpperCase(Locale.ROOT));
    if (!parts.matches() || (parts.group("open") == null) != (parts.group("close") == null)) {
      throw place.error(
          "the Fortran format "
              + Wording.quote(text)
              + " is not supported; expected one repeated I, E, D, F, G, ES or EN descriptor,"
              + " as in (16I5) or (1P,4E20.12)");
    }
    return new FortranFormat(
        text,
        Objects.equals(parts.group("letter"), "I"),
        number(parts, "repeat", 1),
        number(parts, "skip", 0) + number(parts, "width", 0),
        number(parts, "decimals", 0),
        number(parts, "innerScale", number(parts, "scale", 0)));
  }

  private static int number(Matcher parts, String group, int otherwise) {
    String digits = parts.group(group);
    return digits == null ? otherwise : Integer.parseInt(digits);
  }
}
