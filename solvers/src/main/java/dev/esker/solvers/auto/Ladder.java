package dev.esker.solvers.auto;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.EliminationTree;
import dev.esker.solvers.graph.internal.Graph;
import dev.esker.solvers.graph.internal.Orderings;
import dev.esker.solvers.graph.internal.Patterns;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import dev.esker.sparse.internal.Groups;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * The methods to try on a matrix, from the fastest that suits it to the most robust that fits in
 * memory.
 */
final class Ladder {
  private static final String GMRES = "-ksp_type gmres -ksp_gmres_restart 100 ";

  /**
   * A direct solve of this many operations takes a few tenths of a second, so nothing is gained by
   * iterating.
   */
  private static final double CHEAP = 3e9;

  /** The time to match, order and analyse one entry, in operations. */
  private static final double ANALYSIS = 5000;

  /** While a factor is packed for its solves, it is held twice. */
  private static final int FACTOR_ENTRY_BYTES = 24;

  /** The hierarchical factor takes 3 to 4 kB for each unknown of a thin 3D mesh. */
  private static final int HIERARCHICAL_ROW_BYTES = 4000;

  private final Deque<Supplier<Optional<Choice>>> rungs = new ArrayDeque<>();
  private final long memory;

  Ladder(LinearOperator operator, long memory) {
    this.memory = (long) -Ranks.of(operator).max((double) -memory);
    if (operator.rows() != operator.columns()) {
      throw new InvalidInputException(
          "the solver needs a square operator, not one of "
              + operator.rows()
              + " x "
              + operator.columns());
    }
    Optional<DistributedCsr> entries =
        StructuredOperator.from(operator).map(Operators::distributedCsr);
    if (entries.isEmpty()) {
      add("the operator has no entries to precondition from", GMRES + "-pc_type none");
      return;
    }
    DistributedCsr a = entries.get();
    long count = a.globalEntries();
    if (ANALYSIS * (double) count <= CHEAP && addCheapDirect(a, count)) {
      return;
    }
    boolean symmetric = !a.ranks().any(!a.diagonalBlock().isSymmetric(1e-12));
    addIterative(a, symmetric, Structure.of(operator));
    if (FACTOR_ENTRY_BYTES * count / 2 <= this.memory) {
      rungs.add(
          () -> direct(Fill.of(a.gathered(), Orderings::nestedDissection, a.ranks()), symmetric));
    }
  }

  /** Returns the next method, if any is left. There is always a first. */
  Optional<Choice> next() {
    Optional<Choice> choice = Optional.empty();
    while (choice.isEmpty() && !rungs.isEmpty()) {
      choice = rungs.remove().get();
    }
    return choice;
  }

  private void add(String why, String options) {
    rungs.add(() -> Optional.of(new Choice(why, options)));
  }

  /** What the first rank predicts of a symmetric factor. */
  private record Fill(double rows, double entries, double operations) {
    static Fill of(Csr a, Function<Graph, int[]> ordering, Ranks ranks) {
      Graph graph = Graph.of(Patterns.symmetrised(a), Groups.runs(a.rows(), 1));
      var tree = new EliminationTree(graph, ordering.apply(graph));
      return new Fill(ranks.max(a.rows()), ranks.max(tree.entries()), ranks.max(tree.operations()));
    }
  }

  private boolean addCheapDirect(DistributedCsr a, long entries) {
    Csr whole = a.gathered();
    boolean symmetric = !a.ranks().any(!whole.isSymmetric(1e-12));
    Fill fill = Fill.of(whole, Orderings::minimumDegree, a.ranks());
    Optional<Choice> first = direct(fill, symmetric);
    if (fill.operations + ANALYSIS * (double) entries > CHEAP || first.isEmpty()) {
      return false;
    }
    rungs.add(() -> first);
    if (symmetric) {
      rungs.add(() -> direct(fill, false));
    }
    return true;
  }

  private Optional<Choice> direct(Fill fill, boolean symmetric) {
    double entries = fill.entries * (symmetric ? 1 : 2) + fill.rows;
    if (FACTOR_ENTRY_BYTES * entries > memory) {
      return Optional.empty();
    }
    return Optional.of(
        new Choice(
            String.format(
                Locale.ROOT,
                "a complete %s factor needs only about %,.0f entries",
                symmetric ? "symmetric" : "LU",
                entries),
            GMRES + (symmetric ? "-pc_type cholesky" : "-pc_type lu")));
  }

  private void addIterative(DistributedCsr a, boolean symmetric, Structure structure) {
    var traits = new Traits(a, structure.blockSize());
    String kind = symmetric ? "symmetric" : "unsymmetric";
    boolean definite = traits.definite && traits.constraints == 0;
    boolean hierarchical =
        definite
            && symmetric
            && HIERARCHICAL_ROW_BYTES * a.ranks().max(a.diagonalBlock().rows()) <= (double) memory;
    String nodes =
        traits.blockSize == 1 ? "" : ", with " + traits.blockSize + " unknowns at each node";
    if (hierarchical && traits.isStretched()) {
      add(
          "symmetric, with the couplings of very flat cells" + nodes,
          (a.isSerial() ? "-ksp_type cg " : GMRES)
              + onEachRank(a, "-pc_type hierarchical")
              + blockSize("", traits, structure));
    } else if (definite) {
      boolean anisotropic = traits.isAnisotropic();
      boolean pairwise = !symmetric || anisotropic;
      add(
          kind + (anisotropic ? ", anisotropic" : "") + ", with a diagonal of one sign" + nodes,
          (symmetric ? "-ksp_type cg " : GMRES)
              + "-pc_type gamg"
              + (pairwise ? " -pc_gamg_type pairwise" : "")
              + blockSize("", traits, structure));
      if (hierarchical) {
        add(
            "the matrix may be definite but ill-conditioned",
            GMRES + onEachRank(a, "-pc_type hierarchical") + blockSize("", traits, structure));
      }
    } else if (traits.definite && 2 * traits.constraints <= a.columns().total()) {
      add(
          String.format(
              Locale.ROOT,
              "a%s %s saddle point with %,d constraints%s",
              symmetric ? "" : "n",
              kind,
              traits.constraints,
              nodes),
          GMRES + "-pc_type fieldsplit " + split(traits, structure));
    }
    for (String drop : List.of("1e-3", "1e-5")) {
      add(
          kind + " and too costly to factorise in full, so entries below " + drop + " are dropped",
          GMRES + onEachRank(a, incomplete(a, symmetric, drop)));
    }
  }

  private static String blockSize(String prefix, Traits traits, Structure structure) {
    return traits.blockSize == 1 || (prefix.isEmpty() && traits.blockSize == structure.blockSize())
        ? ""
        : " -" + prefix + "mat_block_size " + traits.blockSize;
  }

  /**
   * The complement of an elliptic block is like a mass matrix, and that of a mass-like block is
   * elliptic.
   */
  private static String split(Traits traits, Structure structure) {
    return (structure.fieldNames().size() == 2
            ? "-pc_fieldsplit_type schur"
            : "-pc_fieldsplit_detect_saddle_point" + blockSize("fieldsplit_0_", traits, structure))
        + " -pc_fieldsplit_schur_fact_type upper"
        + (traits.isMassLike()
            ? " -fieldsplit_0_pc_type sor"
            : " -pc_fieldsplit_schur_precondition diagonal -fieldsplit_0_pc_gamg_type pairwise -fieldsplit_1_pc_type sor");
  }

  /** Across ranks, a factorisation becomes the local solver of a Schwarz method. */
  private static String onEachRank(DistributedCsr a, String options) {
    return a.isSerial() ? options : "-pc_type asm " + options.replace("-pc_", "-sub_pc_");
  }

  private String incomplete(DistributedCsr a, boolean symmetric, String drop) {
    long room = memory / FACTOR_ENTRY_BYTES;
    long entries = (long) a.ranks().max(a.diagonalBlock().entries());
    long rows = (long) a.ranks().max(a.diagonalBlock().rows());
    return symmetric
        ? "-pc_type ildl -pc_ildl_drop_tolerance "
            + drop
            + " -pc_ildl_max_fill "
            + Math.clamp(room / Math.max(entries, 1), 1, 50)
        : "-pc_type ilut -pc_factor_matching -pc_ilut_drop_tolerance "
            + drop
            + " -pc_ilut_extra_entries "
            + Math.clamp((room - entries) / (2 * Math.max(rows, 1)), 0, 200);
  }
}
