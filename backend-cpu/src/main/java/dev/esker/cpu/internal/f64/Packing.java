package dev.esker.cpu.internal.f64;

import dev.esker.backend.DenseBlocks;
import dev.esker.backend.Format;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.internal.VectorApi;
import dev.esker.cpu.internal.run.CpuMatrix;
import dev.esker.cpu.internal.run.Tiling;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** Chooses a matrix's format by packing a sample of its tiles in each, and then packs them all. */
public final class Packing {
  private static final int SAMPLES = 8;

  /** Packing must promise this share of the cost, or less, to replace arrays used in place. */
  private static final int WORTH_A_COPY_PERCENT = 70;

  private static final int WORTH_A_SELDOM_USED_COPY_PERCENT = 40;

  /** The least rows in a tile of a block that is stored by columns, so that reads run on. */
  private static final int COLUMN_RUN = 192;

  /** The picoseconds that SIMD saves on each entry of a dense block. */
  private static final int DENSE_SIMD_GAIN = 300;

  /** Packs the rows {@code [from, to)}, whose group starts at row {@code split}. */
  private interface Packer {
    Tile pack(int from, int to, int split);
  }

  private enum Kind {
    ROWS(Format.CSR, 0),
    SORTED(Format.SLICED_ELL, 0),
    DIAGONALS(Format.SLICED_ELL, 400),
    PAIRS(Format.BLOCK_CSR, 120),
    TRIPLES(Format.BLOCK_CSR, 120);

    final Format format;

    /** The picoseconds that SIMD saves on each entry. */
    final int simdGain;

    Kind(Format format, int simdGain) {
      this.format = format;
      this.simdGain = simdGain;
    }
  }

  private final MatrixLayout layout;
  private final Tiling tiling;

  private Packing(MatrixLayout layout) {
    this.layout = layout;
    this.tiling =
        new Tiling(
            layout.groupStart(), layout.blockSize(), layout.source().entries(), layout::rowLength);
  }

  public static CpuMatrix pack(MatrixLayout layout) {
    var packing = new Packing(layout);
    Kind kind = packing.choose();
    CpuMatrix packed = packing.packAll(kind);
    long entries = layout.source().entries();
    // A copy of a matrix in groups would be split, and would add its terms in another order.
    boolean free = layout.format() == Format.AUTO && layout.groupStart().length == 2;
    return kind == Kind.ROWS && free && entries >= VectorApi.WORTHWHILE
        ? new InPlaceMatrix(packed, packing::packInMidSolve, entries * (Tile.VALUE_BYTES + 4))
        : packed;
  }

  /** Tells whether a matrix is that of a stencil, and so will gain much from SIMD. */
  public static boolean isStencil(Csr a) {
    var layout = new MatrixLayout(a);
    int found = 0;
    for (int i = 0; i < SAMPLES; i++) {
      found += sharesDiagonals(layout, 0, a.rows(), i) ? 1 : 0;
    }
    return 2 * found > SAMPLES;
  }

  /** Tests a random row of a range, since evenly spaced ones could all lie on a grid's boundary. */
  private static boolean sharesDiagonals(MatrixLayout layout, int from, int to, int seed) {
    return to - from > 1
        && SlicedTile.sharesDiagonals(layout, new SplittableRandom(seed).nextInt(from, to - 1));
  }

  public static CpuMatrix pack(DenseBlocks batch) {
    int[] rowStart = batch.rowStart();
    int[] length = new int[rowStart[batch.blocks()]];
    for (int block = 0; block < batch.blocks(); block++) {
      Arrays.fill(length, rowStart[block], rowStart[block + 1], batch.columns(block));
    }
    var tiling = new Tiling(rowStart, batch.isByColumns() ? COLUMN_RUN : 1, 0, row -> length[row]);
    Tile[] tiles = new Tile[tiling.tiles()];
    double[] values = Real.all(batch);
    for (int block = 0; block < batch.blocks(); block++) {
      for (int t = tiling.firstTile(block); t < tiling.firstTile(block + 1); t++) {
        tiles[t] = new DenseTile(batch, block, tiling.firstRow(t), tiling.firstRow(t + 1), values);
      }
    }
    return new TiledMatrix(Format.AUTO, tiling, tiles, 1, DENSE_SIMD_GAIN);
  }

  /** An interrupt is left for the solve to report. */
  private CpuMatrix packInMidSolve() {
    Tile[] tiles = new Tile[tiling.tiles()];
    int parts = Math.min(Parallel.parts(tiling.work(0, tiles.length)), 4 * Parallel.threads());
    Parallel.runToEnd(parts, part -> packPart(newPacker(Kind.SORTED), part, parts, tiles));
    return matrix(Kind.SORTED, tiles);
  }

  private CpuMatrix packAll(Kind kind) {
    Tile[] tiles = new Tile[tiling.tiles()];
    int parts = Parallel.parts(tiling.work(0, tiles.length));
    Parallel.run(
        parts, () -> newPacker(kind), (packer, part) -> packPart(packer, part, parts, tiles));
    return matrix(kind, tiles);
  }

  private CpuMatrix matrix(Kind kind, Tile[] tiles) {
    return new TiledMatrix(kind.format, tiling, tiles, layout.blockSize(), kind.simdGain);
  }

  private void packPart(Packer packer, int part, int parts, Tile[] tiles) {
    int end = tiling.cut(0, tiles.length, part + 1, parts);
    for (int t = tiling.cut(0, tiles.length, part, parts); t < end; t++) {
      tiles[t] = pack(packer, t);
    }
  }

  private Tile pack(Packer packer, int tile) {
    return packer.pack(tiling.firstRow(tile), tiling.firstRow(tile + 1), tiling.groupStart(tile));
  }

  private Kind choose() {
    return switch (layout.format()) {
      case CSR -> Kind.ROWS;
      case SLICED_ELL -> hasDiagonals() ? Kind.DIAGONALS : Kind.SORTED;
      case BLOCK_CSR -> layout.blockSize() % 3 == 0 ? Kind.TRIPLES : Kind.PAIRS;
      case AUTO -> layout.source().entries() >= VectorApi.WORTHWHILE ? cheapest() : plain();
    };
  }

  /** Returns the format that suits any pattern. */
  private Kind plain() {
    return CsrTile.isInPlace(layout) ? Kind.ROWS : Kind.SORTED;
  }

  /** Only formats that a few rows speak for are tried, since each has its own code to compile. */
  private Kind cheapest() {
    boolean inPlace = CsrTile.isInPlace(layout);
    Kind best = plain();
    List<Kind> others = new ArrayList<>();
    if (VectorApi.PRESENT && hasDiagonals()) {
      others.add(Kind.DIAGONALS);
    }
    if (hasBlocks(2)) {
      others.add(Kind.PAIRS);
    }
    if (hasBlocks(3)) {
      others.add(Kind.TRIPLES);
    }
    int percent = layout.isSeldomUsed() ? WORTH_A_SELDOM_USED_COPY_PERCENT : WORTH_A_COPY_PERCENT;
    long least = others.isEmpty() ? 0 : cost(best) * (inPlace ? percent : 100) / 100;
    for (Kind other : others) {
      long cost = cost(other);
      if (cost < least) {
        least = cost;
        best = other;
      }
    }
    return best;
  }

  private boolean hasDiagonals() {
    int found = 0;
    for (int i = 0; i < samples(); i++) {
      int first = tiling.firstRow(sample(i));
      int end = tiling.firstRow(sample(i) + 1);
      found += sharesDiagonals(layout, first, end, i) ? 1 : 0;
    }
    return 3 * found > samples();
  }

  /** Blocks may be present where none were declared, unless a renumbering could split them. */
  private boolean hasBlocks(int side) {
    if (layout.blockSize() % side == 0) {
      return true;
    }
    if (layout.isRenumbered()
        || layout.groupStart().length > 2
        || layout.source().rows() % side != 0
        || layout.source().columns() % side != 0) {
      return false;
    }
    int found = 0;
    for (int i = 0; i < samples(); i++) {
      int first = tiling.firstRow(sample(i));
      found += layout.rowLength(first) == layout.rowLength(first + side - 1) ? 1 : 0;
    }
    return 2 * found > samples();
  }

  private int samples() {
    return Math.min(SAMPLES, tiling.tiles());
  }

  private int sample(int i) {
    return Parallel.cut(tiling.tiles(), 2 * i + 1, 2 * samples());
  }

  private long cost(Kind kind) {
    Packer packer = newPacker(kind);
    long cost = 0;
    for (int i = 0; i < samples(); i++) {
      cost += pack(packer, sample(i)).cost();
    }
    return cost;
  }

  private Packer newPacker(Kind kind) {
    return switch (kind) {
      case ROWS -> (from, to, _) -> CsrTile.of(layout, from, to);
      case SORTED -> new SortedTile.Packer(layout)::pack;
      case DIAGONALS -> {
        var packer = new SlicedTile.Packer(layout);
        yield (from, to, _) -> packer.pack(from, to);
      }
      case PAIRS -> new BlockTile.Packer(layout, 2)::pack;
      case TRIPLES -> new BlockTile.Packer(layout, 3)::pack;
    };
  }
}
