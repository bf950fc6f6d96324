package dev.esker.kernels.internal;

import dev.esker.backend.Format;
import dev.esker.backend.MatrixLayout;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.EntryArrays;
import dev.esker.sparse.internal.Parallel;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Sliced ELLPACK: a thread for each row, and neighbouring threads read neighbouring entries. */
final class SlicedMatrix extends DeviceMatrix {
  /**
   * The rows of a slice, as in the kernel. It fixes the layout and assumes nothing of the hardware.
   */
  private static final int HEIGHT = 32;

  private final SharedRows slices;

  SlicedMatrix(DeviceStream stream, DeviceStream.Holding holding, MatrixLayout layout, Csr a) {
    super(stream, holding, layout, 1);
    int[] start = new int[Math.ceilDiv(a.rows(), HEIGHT) + 1];
    Arrays.setAll(start, slice -> slice == 0 ? 0 : HEIGHT * width(a, slice - 1));
    var padded = new EntryArrays(Counts.accumulate(start));
    Parallel.forRows(
        start,
        (from, to) -> {
          Arrays.fill(padded.columnIndex, start[from], start[to], -1);
          for (int row = from * HEIGHT; row < Math.min((long) to * HEIGHT, a.rows()); row++) {
            int at = start[row / HEIGHT] + row % HEIGHT;
            for (int k = a.rowStart()[row]; k < a.rowStart()[row + 1]; k++, at += HEIGHT) {
              padded.columnIndex[at] = a.columnIndex()[k];
              padded.values[at] = a.values()[k];
            }
          }
        });
    slices = SharedRows.store(holding, start, padded.columnIndex, padded.values, 1, precision);
  }

  /** Returns the number of entries after padding. */
  static long padded(Csr a) {
    return IntStream.range(0, Math.ceilDiv(a.rows(), HEIGHT))
        .mapToLong(slice -> (long) HEIGHT * width(a, slice))
        .sum();
  }

  private static int width(Csr a, int slice) {
    int width = 0;
    for (int row = slice * HEIGHT; row < Math.min((slice + 1L) * HEIGHT, a.rows()); row++) {
      width = Math.max(width, a.rowStart()[row + 1] - a.rowStart()[row]);
    }
    return width;
  }

  @Override
  public Format format() {
    return Format.SLICED_ELL;
  }

  @Override
  void launch(Product product, int firstGroup, int endGroup) {
    slices.addTo(product.arguments(this, groupStart[firstGroup], groupStart[endGroup]));
    stream.launch(Kernel.SLICED_ELL, groupStart[endGroup] - groupStart[firstGroup], 0);
  }
}
