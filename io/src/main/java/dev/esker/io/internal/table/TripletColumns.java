package dev.esker.io.internal.table;

import dev.esker.io.internal.stream.Sizes;
import java.util.List;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Which of a table's three columns holds what: in the usual order, unless the header differs. */
record TripletColumns(Axis row, Axis column, int value) {
  /** A column of indices. A name such as "row (1 to 5)" gives their base and their count. */
  record Axis(String what, int position, OptionalInt base, OptionalInt size) {}

  private static final String INDEX = "(?:[ _.-]?(?:index|indices|idx|ind|id|number|no))?";
  private static final String RANGE = "(?: *+\\(.*\\))?";
  private static final Pattern ROW = Pattern.compile("(?:rows?|i|r)" + INDEX + RANGE);
  private static final Pattern COLUMN = Pattern.compile("(?:columns?|cols?|j|c)" + INDEX + RANGE);
  private static final Pattern DECLARED = Pattern.compile("\\(([01]) to (\\d{1,18})\\)");

  static boolean areNamed(List<String> names) {
    return names.size() == 3 && find(ROW, names) >= 0 && find(COLUMN, names) >= 0;
  }

  static TripletColumns of(List<String> names, Sizes.Place place) {
    int row = areNamed(names) ? find(ROW, names) : 0;
    int column = areNamed(names) ? find(COLUMN, names) : 1;
    return new TripletColumns(
        axis("row", row, names, place), axis("column", column, names, place), 3 - row - column);
  }

  private static Axis axis(String what, int position, List<String> names, Sizes.Place place) {
    Matcher range = DECLARED.matcher(names.isEmpty() ? "" : names.get(position));
    if (!range.find()) {
      return new Axis(what, position, OptionalInt.empty(), OptionalInt.empty());
    }
    int base = Integer.parseInt(range.group(1));
    int size = Sizes.count(Long.parseLong(range.group(2)) + 1 - base, what + "s", place);
    return new Axis(what, position, OptionalInt.of(base), OptionalInt.of(size));
  }

  private static int find(Pattern name, List<String> names) {
    return IntStream.range(0, names.size())
        .filter(k -> name.matcher(names.get(k)).matches())
        .findFirst()
        .orElse(-1);
  }
}
