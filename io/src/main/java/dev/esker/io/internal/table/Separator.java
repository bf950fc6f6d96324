package dev.esker.io.internal.table;

import java.util.ArrayList;
import java.util.List;

/** What parts the fields of a table's line. A field may be in double quotes, and among blanks. */
enum Separator {
  BLANKS(' '),
  TAB('\t'),
  COMMA(','),
  SEMICOLON(';');

  private final char mark;

  Separator(char mark) {
    this.mark = mark;
  }

  char mark() {
    return mark;
  }

  /** Tells whether the line holds this separator outside quotes. */
  boolean occursIn(String line) {
    return pieces(line).size() > 1;
  }

  /** Returns the fields, without the empty ones that a spreadsheet leaves at the end. */
  List<String> split(String line) {
    List<String> fields = pieces(line);
    if (this == BLANKS) {
      fields.removeIf(String::isEmpty);
    }
    fields.replaceAll(Separator::unquoted);
    while (!fields.isEmpty() && fields.getLast().isEmpty()) {
      fields.removeLast();
    }
    return fields;
  }

  private List<String> pieces(String line) {
    List<String> pieces = new ArrayList<>();
    boolean quoted = false;
    int start = 0;
    for (int at = 0; at < line.length(); at++) {
      quoted ^= line.charAt(at) == '"';
      if (!quoted && line.charAt(at) == mark) {
        pieces.add(line.substring(start, at));
        start = at + 1;
      }
    }
    pieces.add(line.substring(start));
    return pieces;
  }

  private static String unquoted(String piece) {
    String field = piece.strip();
    boolean quoted = field.length() > 1 && field.startsWith("\"") && field.endsWith("\"");
    return quoted ? field.substring(1, field.length() - 1).strip() : field;
  }
}
