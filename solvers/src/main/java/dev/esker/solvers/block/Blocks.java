package dev.esker.solvers.block;

import static java.util.Objects.requireNonNull;

import dev.esker.LocalVector;
import dev.esker.Placeable;
import dev.esker.Vector;
import dev.esker.backend.Backend;
import dev.esker.backend.Precision;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Operators;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The blocks of one operator, each made when first asked for. Only those in use follow a move. */
final class Blocks implements Placeable, AutoCloseable {
  private final StructuredOperator whole;
  private final List<Selection> fields;
  private final @Nullable StructuredOperator[] made;
  private final boolean[] inUse;
  private Backend backend;

  Blocks(StructuredOperator whole, List<Selection> fields, Backend backend) {
    this.whole = whole;
    this.fields = fields;
    this.backend = backend;
    made = new StructuredOperator[fields.size() * fields.size()];
    inUse = new boolean[made.length];
  }

  Ranks ranks() {
    return Ranks.of(whole);
  }

  /** Returns zeros for one field. */
  Vector newVector(int field, Backend place) {
    return ranks().vector(LocalVector.zeros(size(field), Precision.DOUBLE, place));
  }

  int size(int field) {
    return fields.get(field).unknowns.length;
  }

  Structure structure(int field) {
    return fields.get(field).structure(whole);
  }

  /** Returns a block for set-up, wherever it is. */
  StructuredOperator get(int row, int column) {
    int at = row * fields.size() + column;
    StructuredOperator block = made[at];
    if (block == null) {
      Selection rows = fields.get(row);
      Selection columns = fields.get(column);
      block =
          rows.fields != null && columns.fields != null
              ? whole.block(rows.fields, columns.fields)
              : DistributedOperator.of(
                  Operators.distributedCsr(whole).submatrix(rows.unknowns, columns.unknowns),
                  row == column ? structure(row) : Structure.none());
      made[at] = block;
    }
    return block;
  }

  /** Returns a block for the solve phase, which from now on is where these blocks are. */
  StructuredOperator use(int row, int column) {
    StructuredOperator block = get(row, column);
    inUse[row * fields.size() + column] = true;
    if (row != column) {
      block.expectFewProducts();
    }
    if (!block.backend().equals(backend)) {
      block.moveTo(backend);
    }
    return block;
  }

  private Stream<StructuredOperator> used() {
    return IntStream.range(0, made.length)
        .filter(at -> inUse[at])
        .mapToObj(at -> requireNonNull(made[at]));
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public long bytesToMove(Backend target) {
    return used().mapToLong(block -> block.bytesToMove(target)).sum();
  }

  @Override
  public void moveTo(Backend target) {
    used().forEach(block -> block.moveTo(target));
    backend = target;
  }

  @Override
  public void close() {
    for (StructuredOperator block : made) {
      if (block != null) {
        block.close();
      }
    }
  }
}
