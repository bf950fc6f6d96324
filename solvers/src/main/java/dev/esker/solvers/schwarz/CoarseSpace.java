package dev.esker.solvers.schwarz;

import static java.util.Objects.requireNonNull;

import dev.esker.LocalMatrix;
import dev.esker.Vector;
import dev.esker.solvers.NullSpace;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.dense.internal.GramSchmidt;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.factor.Direct;
import dev.esker.solvers.internal.OwnedResources;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Groups;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The second level of a Schwarz method (Nicolaides, 1987): on each subdomain, without its overlap,
 * the near-null vectors of each field. The small system is solved directly.
 */
final class CoarseSpace {
  private final OwnedResources resources;
  private final Csr basis;
  private final Csr transposed;
  private final LocalMatrix prolongation;
  private final LocalMatrix restriction;
  private final Vector b;
  private final Vector x;
  private @Nullable StructuredOperator matrix;
  private @Nullable Solver solver;

  /** Takes the subdomains of this process's unknowns, and the owner of what is made here. */
  CoarseSpace(Groups subdomains, Structure structure, Ranks ranks, OwnedResources resources) {
    this.resources = resources;
    int rows = subdomains.groupOf().length;
    int fields = structure.fieldNames().size();
    List<Csr> columns = new ArrayList<>();
    for (int field = 0; field < Math.max(fields, 1); field++) {
      columns.add(
          fields == 0
              ? basisOf(structure, IntStream.range(0, rows).toArray(), subdomains)
              : basisOf(structure.select(field), structure.unknowns(field), subdomains));
    }
    basis = Csr.ofBlocks(new Csr[][] {columns.toArray(Csr[]::new)});
    transposed = basis.transpose();
    prolongation = resources.add(LocalMatrix.of(basis));
    restriction = resources.add(LocalMatrix.of(transposed));
    b = resources.add(ranks.vector(restriction.newVector()));
    x = resources.add(ranks.vector(restriction.newVector()));
  }

  /** Returns orthonormal columns on one field, with no column that depends on the others. */
  private static Csr basisOf(Structure field, int[] unknowns, Groups subdomains) {
    NullSpace space =
        field
            .nearNullSpace()
            .map(Supplier::get)
            .orElseGet(() -> NullSpace.translations(field.blockSize()));
    int count = space.dimension();
    double[][] modes = new double[count][];
    Arrays.setAll(modes, mode -> space.vector(mode, unknowns.length));
    var pieces =
        new Groups(
            IntStream.of(unknowns).map(unknown -> subdomains.groupOf()[unknown]).toArray(),
            subdomains.count());
    int rows = subdomains.groupOf().length;
    CsrBuilder all = Csr.builder(rows, count * pieces.count());
    int used = 0;
    for (int piece = 0; piece < pieces.count(); piece++) {
      int[] members = pieces.members(piece);
      double[][] local =
          Stream.of(modes)
              .map(mode -> IntStream.of(members).mapToDouble(i -> mode[i]).toArray())
              .toArray(double[][]::new);
      double[][] r = new double[count][count];
      GramSchmidt.factor(local, members.length, r, 0);
      for (int mode = 0; mode < count; mode++) {
        for (int i = 0; i < members.length; i++) {
          if (local[mode][i] != 0) {
            all.add(unknowns[members[i]], used, local[mode][i]);
          }
        }
        used += r[mode][mode] == 0 ? 0 : 1;
      }
    }
    return all.build()
        .submatrix(IntStream.range(0, rows).toArray(), IntStream.range(0, used).toArray());
  }

  void setUp(DistributedCsr a) {
    DistributedCsr coarse = a.galerkin(transposed, DistributedCsr.blockDiagonal(a.ranks(), basis));
    matrix = resources.replaceOperator(matrix, DistributedOperator.of(coarse, Structure.none()));
    solver = resources.renew(solver, Direct.lu().refinements(0), matrix);
  }

  void apply(Vector residual, Vector correction) {
    restriction.apply(residual, b);
    requireNonNull(solver).apply(b, x);
    prolongation.apply(x, correction);
  }
}
