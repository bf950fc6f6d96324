package dev.esker.sparse.internal;

/**
 * Where one panel of a factor lies. Narrow panels share their arrays with their neighbours, so that
 * a substitution reads long runs of memory.
 *
 * @param rows holds the rows below the panel at {@code [from, to)}, ascending
 * @param values holds its values from {@code at} on, row by row, starting with its diagonal block
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record PanelEntries(int[] rows, int from, int to, double[] values, int at) {
  /** Returns the number of rows below the panel. */
  public int height() {
    return to - from;
  }
}
