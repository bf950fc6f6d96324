package dev.esker.io.internal.harwellboeing;

import dev.esker.error.InvalidInputException;
import dev.esker.io.internal.Wording;
import dev.esker.io.internal.text.Decimals;
import dev.esker.io.internal.text.LineScanner;
import dev.esker.io.internal.text.TextInput;
import java.io.IOException;

/**
 * The numbers that one Fortran READ takes: they start on a new line, and fill every line but the
 * last. The scanner stays on the line of the latest number, so that a caller's error names it.
 */
final class FortranSection {
  /** A punched card keeps the columns after these for a sequence number. */
  private static final int CARD_DATA_COLUMNS = 72;

  private static final int CARD_COLUMNS = 80;

  private final TextInput text;
  private final LineScanner line;
  private final FortranFormat format;
  private final FortranField field;
  private final String what;
  private final long count;
  private final double[] numbers;
  private boolean continues;
  private long taken;

  /** The scanner must stand on the line before the section. */
  FortranSection(TextInput text, FortranFormat format, long count, String what) {
    this.text = text;
    this.format = format;
    this.count = count;
    this.what = what;
    line = text.scanner();
    field = new FortranField(format);
    numbers = new double[format.perLine()];
  }

  /** Allows further numbers after the last one, on its line. */
  void allowMore() {
    continues = true;
  }

  double next() throws IOException {
    int position = (int) (taken % numbers.length);
    if (position == 0) {
      readLine();
    }
    taken++;
    if (Double.isInfinite(numbers[position])) {
      throw line.error("field " + (position + 1) + " is past the range of a double");
    }
    return numbers[position];
  }

  private void readLine() throws IOException {
    line.skipLine();
    if (!text.nextDataLine()) {
      throw line.truncated("after " + taken + " of the " + count + " " + what);
    }
    String card = line.columns();
    int needed = (int) Math.min(numbers.length, count - taken);
    for (int fields = needed; fields <= (continues ? numbers.length : needed); fields++) {
      if (byColumns(card, fields) || byBlanks(card, fields) || byNumberedCard(card, fields)) {
        return;
      }
    }
    throw mismatch(card, needed);
  }

  private boolean byColumns(String card, int fields) {
    return card.length() <= fields * format.width() && leadingFields(card, fields) == fields;
  }

  /** Writers in other languages often miss the widths that they declare. */
  private boolean byBlanks(String card, int fields) {
    String[] words = card.strip().split(" +", -1);
    if (words.length != fields) {
      return false;
    }
    for (int i = 0; i < fields; i++) {
      numbers[i] = field.parse(words[i], 0, words[i].length());
      if (Double.isNaN(numbers[i])) {
        return false;
      }
    }
    return true;
  }

  private boolean byNumberedCard(String card, int fields) {
    return numbers.length * format.width() <= CARD_DATA_COLUMNS
        && card.length() == CARD_COLUMNS
        && byColumns(card.substring(0, CARD_DATA_COLUMNS).stripTrailing(), fields);
  }

  /** Converts fields until one is bad or absent, and returns how many were good. */
  private int leadingFields(String card, int fields) {
    for (int i = 0, from = 0; i < fields; i++, from += format.width()) {
      numbers[i] = from < card.length() ? field.parse(card, from, end(card, from)) : Double.NaN;
      if (Double.isNaN(numbers[i])) {
        return i;
      }
    }
    return fields;
  }

  private int end(String card, int from) {
    return Math.min(card.length(), from + format.width());
  }

  private InvalidInputException mismatch(String card, int needed) {
    int good = leadingFields(card, needed);
    int from = good * format.width();
    String expected = "expected " + needed + " " + what + " as " + Wording.quote(format.text());
    if (from >= card.length()) {
      return line.error(expected + ", but the line ends after " + good);
    }
    if (good == needed) {
      return line.error(expected + ", found also " + Wording.quote(card.substring(from).strip()));
    }
    String found = card.substring(from, end(card, from)).strip();
    return line.error(
        expected
            + ", found "
            + Wording.quote(found)
            + " in columns "
            + (from + 1)
            + " to "
            + (from + format.width())
            + Decimals.hint(found));
  }
}
