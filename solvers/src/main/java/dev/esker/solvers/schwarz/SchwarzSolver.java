package dev.esker.solvers.schwarz;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Backends;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.AssembledOperator;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.DistributedOperator;
import dev.esker.solvers.distributed.internal.NodeData;
import dev.esker.solvers.distributed.internal.Overlap;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Partitioner;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import dev.esker.solvers.internal.SetUpScope;
import dev.esker.solvers.vectors.internal.IndexMap;
import dev.esker.sparse.Csr;
import dev.esker.sparse.CsrBuilder;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Groups;
import dev.esker.sparse.internal.Parallel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Solves on each subdomain into one long vector, which a single product then combines. */
final class SchwarzSolver extends AbstractSolver {
  private final Schwarz method;
  private final List<Subdomain> subdomains = new ArrayList<>();
  private final IntConsumer solveSubdomain = this::solveOn;
  private @Nullable LocalMatrix combination;
  private @Nullable LocalVector results;
  private @Nullable LocalVector combined;
  private @Nullable CoarseSpace coarse;

  /**
   * Copies a vector to this rank's unknowns and their overlap; null if it needs no other rank's.
   */
  private @Nullable DistributedOperator widening;

  private @Nullable LocalVector widened;

  private final class Subdomain {
    final int[] unknowns;
    final IndexMap inWhole;
    final IndexMap inResults;
    final LocalVector b;
    final LocalVector x;
    @Nullable StructuredOperator matrix;
    @Nullable Solver solver;

    Subdomain(int[] unknowns, int rows, int offset, int total) {
      this.unknowns = unknowns;
      inWhole = resources.add(new IndexMap(unknowns, rows));
      inResults =
          resources.add(
              new IndexMap(IntStream.range(offset, offset + unknowns.length).toArray(), total));
      b = resources.add(LocalVector.zeros(unknowns.length));
      x = resources.add(LocalVector.zeros(unknowns.length));
    }

    void solve() {
      requireNonNull(solver).apply(b, x);
    }
  }

  SchwarzSolver(Schwarz method) {
    this.method = method;
  }

  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.DISTRIBUTED;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    DistributedCsr matrixRows = distributedCsrOf(preconditionFrom, "a Schwarz method");
    Structure structure = Structure.of(preconditionFrom);
    Overlap overlap =
        matrixRows.isSerial() || method.overlap == 0
            ? null
            : new Overlap(matrixRows, method.overlap, structure.blockSize());
    Csr a = overlap == null ? matrixRows.diagonalBlock() : overlap.matrix();
    Structure nodes = overlap == null ? structure : overlap.widen(structure);
    if (combination == null) {
      Groups owners = decompose(matrixRows, a, structure.blockSize());
      coarse =
          method.coarseSpace
              ? new CoarseSpace(owners, structure, matrixRows.ranks(), resources)
              : null;
      if (overlap != null) {
        widening = resources.add(new DistributedOperator(overlap.widening(), Structure.none()));
        widened = resources.add(LocalVector.zeros(a.rows()));
      }
    }
    if (coarse != null) {
      coarse.setUp(matrixRows);
    }
    Parallel.run(
        subdomains.size(),
        i -> {
          Subdomain own = subdomains.get(i);
          own.matrix =
              resources.replaceOperator(
                  own.matrix,
                  AssembledOperator.of(
                      own.unknowns.length == a.rows() ? a : a.submatrix(own.unknowns, own.unknowns),
                      NodeData.on(nodes, a.rows(), own.unknowns)));
          try {
            SetUpScope.runInner(
                () ->
                    own.solver =
                        resources.renew(own.solver, method.local, requireNonNull(own.matrix)));
          } catch (InvalidInputException e) {
            throw new InvalidInputException(
                "in subdomain "
                    + i
                    + ", whose first unknown is "
                    + own.unknowns[0]
                    + ", "
                    + e.getMessage(),
                e);
          }
        });
  }

  /**
   * Cuts the process's own unknowns, which come first in {@code a}, and returns the subdomain of
   * each.
   */
  private Groups decompose(DistributedCsr matrixRows, Csr a, int blockSize) {
    int rows = matrixRows.diagonalBlock().rows();
    int count = Math.ceilDiv(method.subdomains, matrixRows.ranks().size());
    var owners = new Groups(new int[rows], 1);
    int[][] unknowns = {IntStream.range(0, a.rows()).toArray()};
    if (count > 1) {
      owners = Partitioner.rows(matrixRows.diagonalBlock(), Groups.runs(rows, blockSize), count);
      Groups nodes = Groups.runs(a.rows(), blockSize);
      Graph graph = Graph.of(Patterns.symmetrised(a), nodes);
      unknowns = new int[owners.count()][];
      for (int part = 0; part < unknowns.length; part++) {
        int[] own = IntStream.of(owners.members(part)).map(row -> row / blockSize).toArray();
        unknowns[part] = nodes.expand(graph.neighbourhood(own, method.overlap));
      }
    }
    int total =
        Counts.checked(
            Stream.of(unknowns).mapToLong(own -> own.length).sum(), "unknowns in all subdomains");
    CsrBuilder sum = Csr.builder(method.restricted ? rows : a.rows(), total);
    for (int part = 0, at = 0; part < unknowns.length; part++) {
      if (unknowns[part].length > 0) {
        subdomains.add(new Subdomain(unknowns[part], a.rows(), at, total));
      }
      for (int unknown : unknowns[part]) {
        if (!method.restricted || (unknown < rows && owners.groupOf()[unknown] == part)) {
          sum.add(unknown, at, 1);
        }
        at++;
      }
    }
    combination = resources.add(LocalMatrix.of(sum.build()));
    results = resources.add(LocalVector.zeros(total));
    combined = resources.add(combination.newVector());
    return owners;
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    if (coarse == null) {
      solveOnSubdomains(b, x);
      return;
    }
    Vector r = spare(0);
    Vector correction = spare(1);
    coarse.apply(b, x);
    operator().residual(b, x, r);
    solveOnSubdomains(r, correction);
    x.axpy(1, correction);
    if (!method.restricted) {
      operator().residual(b, x, r);
      coarse.apply(r, correction);
      x.axpy(1, correction);
    }
  }

  private void solveOnSubdomains(Vector b, Vector x) {
    if (widening != null) {
      widening.apply(b, requireNonNull(widened));
    }
    int count = subdomains.size();
    for (int i = 0; i < count; i++) {
      subdomains.get(i).inWhole.gather(1, widened != null ? widened : b, subdomains.get(i).b);
    }
    if (backend().equals(Backends.host())) {
      Parallel.runToEnd(count, solveSubdomain);
    } else {
      for (int i = 0; i < count; i++) {
        subdomains.get(i).solve();
      }
    }
    for (int i = 0; i < count; i++) {
      subdomains.get(i).inResults.scatter(1, subdomains.get(i).x, requireNonNull(results));
    }
    requireNonNull(combination).apply(requireNonNull(results), requireNonNull(combined));
    if (widening != null && !method.restricted) {
      widening.applyTranspose(combined, x);
    } else {
      x.local().convertFrom(1, combined);
    }
  }

  @Override
  protected boolean usesOperator() {
    return method.coarseSpace;
  }

  private void solveOn(int subdomain) {
    subdomains.get(subdomain).solve();
  }

  @Override
  protected boolean isCostly() {
    return true;
  }

  @Override
  public String name() {
    String inner = subdomains.isEmpty() ? "" : requireNonNull(subdomains.getFirst().solver).name();
    return (method.overlap == 0 ? "bjacobi(" : "asm(") + inner + ")";
  }

  @Override
  public String view() {
    var sizes = subdomains.stream().mapToInt(own -> own.unknowns.length).summaryStatistics();
    String head =
        (method.overlap == 0 ? "bjacobi: " : method.restricted ? "asm: restricted, " : "asm: ")
            + (coarse == null ? "" : "with a coarse space, ")
            + sizes.getCount()
            + " subdomains"
            + (Ranks.of(operator()).size() == 1 ? "" : " on this rank");
    if (subdomains.isEmpty()) {
      return head + "\n";
    }
    return head
        + " of "
        + sizes.getMin()
        + " to "
        + sizes.getMax()
        + " unknowns, overlap "
        + method.overlap
        + "; the first:\n"
        + requireNonNull(subdomains.getFirst().solver).view().indent(2);
  }
}
