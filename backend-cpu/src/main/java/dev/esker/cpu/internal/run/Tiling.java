package dev.esker.cpu.internal.run;

import java.util.Arrays;

/**
 * A matrix's rows, cut into tiles. A tile is the unit of storage and of work: it lies within one
 * row group, and its row sums stay in cache.
 */
public final class Tiling {
  /** Tiles are whole multiples of this, which SIMD widths and the block sizes 2 and 3 divide. */
  private static final int ROW_MULTIPLE = 48;

  /**
   * Each new array costs the processor's prefetcher a microsecond or two to pick up, so tiles are
   * as large as leaves every group this many, for the threads to share.
   */
  private static final int TILES_IN_A_GROUP = 48;

  private static final int LEAST_TILE_ENTRIES = 1 << 13;
  private static final int MOST_TILE_ENTRIES = 1 << 17;
  private static final int MOST_TILE_ROWS = 3072;

  /** Counts the entries in the rows {@code [from, to)}. */
  @FunctionalInterface
  public interface EntryCount {
    long in(int from, int to);
  }

  private final int[] firstRow;
  private final long[] workBefore;
  private final int[] firstTileOfGroup;

  /** Cuts the rows, and keeps blocks of {@code blockSize} rows whole. */
  public Tiling(int[] groupStart, int blockSize, int allEntries, EntryCount count) {
    int unit = ROW_MULTIPLE;
    while (unit % blockSize != 0) {
      unit += ROW_MULTIPLE;
    }
    int groups = groupStart.length - 1;
    int[] rows = new int[groupStart[groups] / unit + groups + 1];
    long[] work = new long[rows.length];
    firstTileOfGroup = new int[groups + 1];
    int tiles = 0;
    for (int group = 0; group < groups; group++) {
      int row = groupStart[group];
      long groupEntries =
          (long) allEntries * (groupStart[group + 1] - row) / Math.max(groupStart[groups], 1);
      int tileEntries =
          Math.clamp(groupEntries / TILES_IN_A_GROUP, LEAST_TILE_ENTRIES, MOST_TILE_ENTRIES);
      while (row < groupStart[group + 1]) {
        long entries = 0;
        do {
          int end = row + Math.min(unit, groupStart[group + 1] - row);
          entries += count.in(row, end);
          row = end;
        } while (row < groupStart[group + 1]
            && row - rows[tiles] < MOST_TILE_ROWS
            && entries < tileEntries);
        tiles++;
        rows[tiles] = row;
        work[tiles] = work[tiles - 1] + entries + 2L * (row - rows[tiles - 1]);
      }
      firstTileOfGroup[group + 1] = tiles;
    }
    firstRow = Arrays.copyOf(rows, tiles + 1);
    workBefore = Arrays.copyOf(work, tiles + 1);
  }

  public int tiles() {
    return firstRow.length - 1;
  }

  /** Returns the first row of a tile, or the number of rows for the tile after the last. */
  public int firstRow(int tile) {
    return firstRow[tile];
  }

  /** Returns the first row of the group that a tile lies in. */
  public int groupStart(int tile) {
    int found = Arrays.binarySearch(firstTileOfGroup, tile);
    return firstRow[found >= 0 ? tile : firstTileOfGroup[-found - 2]];
  }

  public int firstTile(int group) {
    return firstTileOfGroup[group];
  }

  /** Returns the cost of the tiles {@code [from, to)}, in entries. */
  public long work(int from, int to) {
    return workBefore[to] - workBefore[from];
  }

  /** Returns the first tile of a part, when {@code [from, to)} is cut into parts of equal work. */
  public int cut(int from, int to, int part, int parts) {
    int found =
        Arrays.binarySearch(workBefore, from, to, workBefore[from] + work(from, to) * part / parts);
    return found >= 0 ? found : -found - 1;
  }
}
