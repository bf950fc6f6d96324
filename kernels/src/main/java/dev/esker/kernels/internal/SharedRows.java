package dev.esker.kernels.internal;

import dev.esker.backend.Precision;
import dev.esker.backend.internal.Repeats;
import java.util.Arrays;

/** Compressed slices or rows of blocks, of which those with equal values share one copy. */
record SharedRows(CompressedRows rows, Device.Memory valueStart) {
  /** Takes {@code unit} values for each column index, and overwrites them. */
  static SharedRows store(
      DeviceStream.Holding holding,
      int[] start,
      int[] columns,
      double[] values,
      int unit,
      Precision precision) {
    var repeats = new Repeats();
    int[] valueStart = new int[start.length - 1];
    int size = 0;
    for (int row = 0; row < valueStart.length; row++) {
      int length = unit * (start[row + 1] - start[row]);
      System.arraycopy(values, unit * start[row], values, size, length);
      valueStart[row] = repeats.find(values, size, size + length);
      size += valueStart[row] == size ? length : 0;
    }
    return new SharedRows(
        CompressedRows.store(
            holding,
            start,
            columns,
            size == values.length ? values : Arrays.copyOf(values, size),
            precision),
        holding.store(valueStart));
  }

  Arguments addTo(Arguments arguments) {
    return rows.addTo(arguments).memory(valueStart);
  }
}
