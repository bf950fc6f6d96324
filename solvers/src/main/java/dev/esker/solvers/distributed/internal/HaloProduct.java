package dev.esker.solvers.distributed.internal;

import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.Placeable;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.backend.Backends;
import dev.esker.backend.Buffer;
import dev.esker.backend.Format;
import dev.esker.backend.Indices;
import dev.esker.backend.MatrixLayout;
import dev.esker.backend.internal.Resident;
import dev.esker.solvers.NullSpace;
import dev.esker.sparse.Csr;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A border as two small matrices with an exchange between them. Forwards, the first picks entries
 * of x and the second is the border; for the transpose they change places. Only the exchanged
 * numbers leave a device.
 */
final class HaloProduct implements Border {
  private final Ranks.Exchange exchange;
  private final LocalMatrix outward;
  private final LocalMatrix inward;
  private final Resident<Indices> touched;
  private final LocalVector sent;
  private final LocalVector received;
  private final LocalVector before;
  private final LocalVector after;
  private final double[] outgoing;
  private final double[] incoming;
  private final int rows;

  private HaloProduct(Ranks.Exchange exchange, Csr out, Csr in, MatrixLayout own) {
    this.exchange = exchange;
    rows = in.rows();
    int[] positions =
        IntStream.range(0, rows)
            .filter(
                row -> in.rowStart()[own.sourceRow(row)] < in.rowStart()[own.sourceRow(row) + 1])
            .toArray();
    touched = new Resident<>("matrix", backend -> backend.store(positions));
    Csr renumbered =
        Csr.wrap(
            out.rows(),
            out.columns(),
            out.rowStart(),
            IntStream.of(out.columnIndex()).map(own::storedColumn).toArray(),
            out.values().clone());
    Csr compressed = Slab.rowsOf(in, IntStream.of(positions).map(own::sourceRow).toArray());
    outward =
        LocalMatrix.of(
            new MatrixLayout(renumbered).withPrecision(own.precision()).withFormat(Format.CSR));
    inward =
        LocalMatrix.of(
            new MatrixLayout(compressed)
                .withScale(own.scale())
                .withPrecision(own.precision())
                .withFormat(Format.CSR));
    sent = outward.newVector();
    received = LocalVector.zeros(in.columns(), own.precision(), Backends.host());
    before = inward.newVector();
    after = inward.newVector();
    outgoing = new double[sent.size()];
    incoming = new double[received.size()];
  }

  static Border of(Slab a, MatrixLayout own, boolean transposed) {
    if (a.isWhole()) {
      return NONE;
    }
    Halo halo = a.halo();
    int[] picked = halo.sent();
    if (picked.length == 0 && a.ghosts().length == 0) {
      return NONE;
    }
    Csr picking =
        Csr.wrap(
            picked.length,
            a.own().columns(),
            IntStream.rangeClosed(0, picked.length).toArray(),
            picked,
            NullSpace.constants().vector(0, picked.length));
    return transposed
        ? new HaloProduct(
            halo.ranks.exchange(halo.receiveCounts, halo.sendCounts),
            a.border().transpose(),
            picking.transpose(),
            own)
        : new HaloProduct(
            halo.ranks.exchange(halo.sendCounts, halo.receiveCounts), picking, a.border(), own);
  }

  @Override
  public void send(Vector x) {
    outward.apply(x, sent);
    backend().read(buffer(sent, sent.size()), outgoing);
    exchange.start(outgoing);
  }

  @Override
  public void addTo(double alpha, Vector y) {
    exchange.finish(incoming);
    received.setAll(incoming);
    backend().gather(1, buffer(y, rows), touched.get(), buffer(before, before.size()));
    inward.multiply(alpha, received, 1, before, after);
    backend().scatter(1, buffer(after, after.size()), touched.get(), buffer(y, rows));
  }

  @Override
  public void restore(Vector y) {
    backend().scatter(1, buffer(before, before.size()), touched.get(), buffer(y, rows));
  }

  private Buffer buffer(Vector vector, int size) {
    return LocalVector.bufferOf(vector, "matrix", backend(), size, null);
  }

  @Override
  public Backend backend() {
    return inward.backend();
  }

  @Override
  public long bytesToMove(Backend target) {
    return outward.bytesToMove(target) + inward.bytesToMove(target);
  }

  @Override
  public void moveTo(Backend target) {
    touched.moveTo(target);
    List.<Placeable>of(outward, sent, received, before, after, inward)
        .forEach(part -> part.moveTo(target));
  }

  @Override
  public void close() {
    touched.close();
    outward.close();
    inward.close();
    List.of(sent, received, before, after).forEach(LocalVector::close);
  }
}
