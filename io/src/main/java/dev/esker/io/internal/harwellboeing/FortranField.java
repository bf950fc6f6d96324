package dev.esker.io.internal.harwellboeing;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;

/**
 * Converts one field as a Fortran READ does, correctly rounded. Unlike Fortran it refuses a blank
 * between digits, which would join the ends of two misaligned numbers into a wrong one.
 */
final class FortranField {
  private static final int MAX_EXPONENT = 1_000_000;

  private final FortranFormat format;
  private final StringBuilder number = new StringBuilder();
  private String text = "";
  private int at;
  private int end;

  FortranField(FortranFormat format) {
    this.format = format;
  }

  /** Returns the value in these columns, or NaN if they hold no number. Blanks are zero. */
  double parse(String line, int from, int to) {
    text = line;
    at = from;
    end = to;
    skipBlanks();
    if (at == end) {
      return 0;
    }
    boolean negative = takeSign();
    double magnitude = format.integer() ? whole() : real();
    skipBlanks();
    if (at < end) {
      return Double.NaN;
    }
    return negative ? -magnitude : magnitude;
  }

  private double whole() {
    int first = at;
    return skipDigits() == 0 ? Double.NaN : JavaDoubleParser.parseDouble(text, first, at - first);
  }

  private double real() {
    int first = at;
    int digits = skipDigits();
    boolean point = take(".");
    if (digits + skipDigits() == 0) {
      return Double.NaN;
    }
    number.setLength(0);
    number.append(text, first, at);
    int exponent = -format.scale();
    if (at < end && text.charAt(at) != ' ') {
      // Old compilers print a blank for the plus of an exponent.
      if (take("EeDdQq")) {
        skipBlanks();
      }
      boolean down = takeSign();
      double written = whole();
      if (Double.isNaN(written)) {
        return Double.NaN;
      }
      exponent = (int) Math.clamp(down ? -written : written, -MAX_EXPONENT, MAX_EXPONENT);
    }
    number.append('e').append(point ? exponent : exponent - format.decimals());
    return JavaDoubleParser.parseDouble(number);
  }

  /** Passes any sign, and tells whether it was a minus. */
  private boolean takeSign() {
    return !take("+") && take("-\u2212");
  }

  private boolean take(String choices) {
    boolean found = at < end && choices.indexOf(text.charAt(at)) >= 0;
    if (found) {
      at++;
    }
    return found;
  }

  private int skipDigits() {
    int first = at;
    while (at < end && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
      at++;
    }
    return at - first;
  }

  private void skipBlanks() {
    while (at < end && text.charAt(at) == ' ') {
      at++;
    }
  }
}
