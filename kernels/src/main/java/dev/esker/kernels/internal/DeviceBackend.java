package dev.esker.kernels.internal;

import dev.esker.backend.Backend;
import dev.esker.backend.Buffer;
import dev.esker.backend.DenseBlocks;
import dev.esker.backend.Indices;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.Precision;
import dev.esker.backend.StoredMatrix;
import dev.esker.backend.Traffic;
import dev.esker.sparse.Csr;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A back end on any device that can run the shared kernels. Each operation holds the stream's lock,
 * so threads take turns. A subclass may hand some operations to a vendor's library.
 */
public class DeviceBackend implements Backend {
  private static final int COPY = 0;
  private static final int GATHER = 1;
  private static final int SCATTER = 2;

  protected final DeviceStream stream;
  private final VectorKernels vectors;
  private final Product product = new Product();

  private record Positions(DeviceStream.Holding holding, Device.Memory memory, int size)
      implements Indices {
    @Override
    public void release() {
      holding.release();
    }
  }

  public DeviceBackend(Device device) {
    stream = new DeviceStream(device);
    vectors = new VectorKernels(stream);
  }

  @Override
  public String name() {
    return stream.device().name();
  }

  @Override
  public String description() {
    return stream.device().description();
  }

  @Override
  public void finish() {
    synchronized (stream) {
      stream.device().finish();
    }
  }

  @Override
  public Traffic traffic() {
    synchronized (stream) {
      return stream.traffic();
    }
  }

  @Override
  public void requireRoom(long bytes) {
    synchronized (stream) {
      stream.pool().requireRoom(bytes);
    }
  }

  /** Returns all idle memory to the driver, and tells how many bytes live objects still hold. */
  public long trim() {
    synchronized (stream) {
      vectors.trim();
      stream.pool().trim();
      return stream.pool().liveBytes();
    }
  }

  @Override
  public Buffer allocate(int size, Precision precision) {
    Buffer buffer = stream.build(holding -> new DeviceBuffer(holding, size, precision));
    fill(0, buffer);
    return buffer;
  }

  @Override
  public void write(double[] values, Buffer target) {
    MemorySegment source = DeviceStream.rounded(values, target.precision());
    synchronized (stream) {
      stream.upload(source, DeviceBuffer.memoryOf(target));
    }
  }

  @Override
  public void read(Buffer source, double[] values) {
    float[] narrow = source.precision() == Precision.FLOAT ? new float[values.length] : null;
    synchronized (stream) {
      stream.download(
          DeviceBuffer.memoryOf(source),
          narrow == null ? MemorySegment.ofArray(values) : MemorySegment.ofArray(narrow));
    }
    if (narrow != null) {
      Arrays.setAll(values, i -> narrow[i]);
    }
  }

  @Override
  public Indices store(int[] positions) {
    return stream.build(
        holding -> new Positions(holding, holding.store(positions), positions.length));
  }

  @Override
  public StoredMatrix store(MatrixLayout layout) {
    return stream.build(holding -> Formats.store(stream, holding, layout));
  }

  @Override
  public StoredMatrix store(DenseBlocks blocks, Precision precision) {
    return stream.build(holding -> new DenseMatrix(stream, holding, blocks, precision));
  }

  @Override
  public StoredMatrix storeTriangle(Csr triangle, boolean lower, Precision precision) {
    return stream.build(holding -> new DeviceTriangle(stream, holding, triangle, lower, precision));
  }

  @Override
  public void fill(double value, Buffer y) {
    synchronized (stream) {
      stream.arguments(y.precision()).integer(y.size()).real(value).buffer(y);
      stream.launch(Kernel.FILL, y.size(), 0);
    }
  }

  @Override
  public void convert(double alpha, Buffer x, Buffer y) {
    transfer(y.size(), alpha, x, COPY, null, y);
  }

  @Override
  public void gather(double alpha, Buffer x, Indices at, Buffer y) {
    transfer(at.size(), alpha, x, GATHER, (Positions) at, y);
  }

  @Override
  public void scatter(double alpha, Buffer x, Indices at, Buffer y) {
    transfer(at.size(), alpha, x, SCATTER, (Positions) at, y);
  }

  private void transfer(
      int size, double alpha, Buffer x, int mode, @Nullable Positions at, Buffer y) {
    synchronized (stream) {
      stream
          .arguments(x.precision())
          .integer(size)
          .wide(alpha)
          .buffer(x)
          .integer(mode)
          .memory(at == null ? DeviceBuffer.memoryOf(x) : at.memory())
          .buffer(y);
      stream.launch(
          y.precision() == Precision.DOUBLE ? Kernel.TRANSFER_TO_DOUBLE : Kernel.TRANSFER_TO_FLOAT,
          size,
          0);
    }
  }

  @Override
  public void combine(double[] alpha, Buffer[] x, int count, double beta, Buffer y) {
    synchronized (stream) {
      vectors.combine(alpha, x, count, beta, y, false);
    }
  }

  @Override
  public double combineAndSquare(double[] alpha, Buffer[] x, int count, double beta, Buffer y) {
    synchronized (stream) {
      return vectors.combine(alpha, x, count, beta, y, true);
    }
  }

  @Override
  public void dots(Buffer[] x, int count, Buffer y, double[] result) {
    synchronized (stream) {
      vectors.dots(x, count, y, result);
    }
  }

  @Override
  public void multiplyEntries(Buffer d, Buffer x, Buffer y) {
    synchronized (stream) {
      stream.arguments(y.precision()).integer(y.size()).buffer(d).buffer(x).buffer(y);
      stream.launch(Kernel.MULTIPLY_ENTRIES, y.size(), 0);
    }
  }

  @Override
  public void divideEntries(Buffer x, Buffer d, Buffer y) {
    synchronized (stream) {
      stream.arguments(y.precision()).integer(y.size()).buffer(x).buffer(d).buffer(y);
      stream.launch(Kernel.DIVIDE_ENTRIES, y.size(), 0);
    }
  }

  @Override
  public void addMagnitudes(double alpha, Buffer x, Buffer y) {
    synchronized (stream) {
      stream.arguments(y.precision()).integer(y.size()).real(alpha).buffer(x).buffer(y);
      stream.launch(Kernel.ADD_MAGNITUDES, y.size(), 0);
    }
  }

  @Override
  public void multiplyByNoise(int seed, Buffer x, Buffer y) {
    synchronized (stream) {
      stream.arguments(y.precision()).integer(y.size()).integer(seed).buffer(x).buffer(y);
      stream.launch(Kernel.MULTIPLY_BY_NOISE, y.size(), 0);
    }
  }

  @Override
  public void multiply(double alpha, StoredMatrix a, Buffer x, double beta, Buffer z, Buffer y) {
    var matrix = (DeviceMatrix) a;
    synchronized (stream) {
      product.set(
          alpha,
          DeviceBuffer.memoryOf(x),
          beta,
          DeviceBuffer.memoryOf(z),
          DeviceBuffer.memoryOf(y));
      matrix.launch(product, 0, matrix.groupStart.length - 1);
    }
  }

  @Override
  public void sweep(
      StoredMatrix a,
      Buffer weights,
      Buffer b,
      Buffer x,
      int firstGroup,
      int lastGroup,
      boolean fromZero) {
    synchronized (stream) {
      if (fromZero) {
        fill(0, x);
      }
      ((DeviceMatrix) a).sweep(product, weights, b, x, firstGroup, lastGroup, fromZero);
    }
  }

  @Override
  public void solveTriangular(StoredMatrix triangle, Buffer b, Buffer x) {
    synchronized (stream) {
      ((DeviceTriangle) triangle).solve(b, x);
    }
  }
}
