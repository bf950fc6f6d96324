package dev.esker.cpu.internal.f64;

import dev.esker.backend.DenseBlocks;
import dev.esker.backend.Format;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.internal.VectorApi;
import dev.esker.cpu.internal.run.CpuMatrix;
import dev.esker.cpu.internal.run.Tiling;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Chooses a matrix's format by packing a sample of its tiles in each, and then packs them all. */
public final class Packing {
  private static final int SAMPLES = 8;

  /** Packing must promise this share of the cost, or less, to replace arrays used in place. */
  private static final int WORTH_A_COPY_PERCENT = 70;

  private static final int WORTH_A_SELDOM_USED_COPY_PERCENT = 40;

  private interface Packer {
    Tile pack(int from, int to);
  }

  private record Candidate(Format format, Supplier<Packer> newPacker) {}

  /** The least rows in a tile of a block that is stored by columns, so that reads run on. */
  private static final int COLUMN_RUN = 192;

  private final MatrixLayout layout;
  private final Tiling tiling;
  private final Loops loops;

  private Packing(MatrixLayout layout) {
    this.layout = layout;
    this.tiling =
        new Tiling(
            layout.groupStart(), layout.blockSize(), layout.source().entries(), layout::rowLength);
    this.loops = Loops.forWork(layout.source().entries());
  }

  public static CpuMatrix pack(MatrixLayout layout) {
    return new Packing(layout).packAll();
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
    return new TiledMatrix(Format.AUTO, tiling, tiles, 1, Loops.forWork(batch.entries()));
  }

  private CpuMatrix packAll() {
    Candidate chosen = choose();
    Tile[] tiles = new Tile[tiling.tiles()];
    int parts = Parallel.parts(tiling.work(0, tiles.length));
    Parallel.run(
        parts,
        chosen.newPacker(),
        (packer, part) -> {
          int end = tiling.cut(0, tiles.length, part + 1, parts);
          for (int t = tiling.cut(0, tiles.length, part, parts); t < end; t++) {
            tiles[t] = packer.pack(tiling.firstRow(t), tiling.firstRow(t + 1));
          }
        });
    return new TiledMatrix(chosen.format(), tiling, tiles, layout.blockSize(), loops);
  }

  private Candidate choose() {
    return switch (layout.format()) {
      case CSR -> csr();
      case SLICED_ELL -> sliced();
      case BLOCK_CSR -> blocked(layout.blockSize() % 3 == 0 ? 3 : 2);
      case AUTO -> layout.source().entries() >= VectorApi.WORTHWHILE ? cheapest() : csr();
    };
  }

  private Candidate cheapest() {
    List<Candidate> others = new ArrayList<>();
    if (!loops.equals(Loops.SCALAR)) {
      others.add(sliced());
    }
    for (int side = 2; side <= 3; side++) {
      if (admitsBlocks(side)) {
        others.add(blocked(side));
      }
    }
    boolean inPlace = CsrTile.isInPlace(layout);
    Candidate best = inPlace && !loops.equals(Loops.SCALAR) ? runs() : csr();
    long least =
        cost(best)
            * (!inPlace
                ? 100
                : layout.isSeldomUsed() ? WORTH_A_SELDOM_USED_COPY_PERCENT : WORTH_A_COPY_PERCENT)
            / 100;
    for (Candidate other : others) {
      long cost = cost(other);
      if (cost < least) {
        least = cost;
        best = other;
      }
    }
    return best;
  }

  /** Blocks may be present where none were declared, unless a renumbering could split them. */
  private boolean admitsBlocks(int side) {
    return layout.blockSize() % side == 0
        || (!layout.isRenumbered()
            && layout.groupStart().length == 2
            && layout.source().rows() % side == 0
            && layout.source().columns() % side == 0);
  }

  private long cost(Candidate candidate) {
    Packer packer = candidate.newPacker().get();
    int samples = Math.min(SAMPLES, tiling.tiles());
    long cost = 0;
    for (int i = 0; i < samples; i++) {
      int t = Parallel.cut(tiling.tiles(), 2 * i + 1, 2 * samples);
      cost += packer.pack(tiling.firstRow(t), tiling.firstRow(t + 1)).cost();
    }
    return cost;
  }

  private Candidate csr() {
    return new Candidate(Format.CSR, () -> (from, to) -> CsrTile.of(layout, from, to));
  }

  private Candidate runs() {
    return new Candidate(
        Format.CSR, () -> (from, to) -> RunTile.of(layout, from, to, loops.lanes()));
  }

  private Candidate sliced() {
    return new Candidate(
        Format.SLICED_ELL, () -> new SlicedTile.Packer(layout, loops.lanes())::pack);
  }

  private Candidate blocked(int side) {
    return new Candidate(Format.BLOCK_CSR, () -> new BlockTile.Packer(layout, side)::pack);
  }
}
