package dev.esker.solvers.auto;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.accuracy.internal.EmptyRows;
import dev.esker.solvers.auto.Candidate.KrylovType;
import dev.esker.solvers.auto.PreconditionerSpec.Plain;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.graph.internal.Orderings;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The methods to try on a matrix, from the fastest that suits it to the most robust that fits in
 * memory.
 */
final class Ranking {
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

  /** A candidate is found only when its turn comes, as predicting a large factor is costly. */
  private final Deque<Supplier<Optional<Candidate>>> remaining = new ArrayDeque<>();

  private final long memory;

  /**
   * What the ranking rests on: the pattern, symmetry and, unless it is direct, the diagonal's
   * signs.
   */
  private @Nullable Csr pattern;

  private boolean symmetric;
  private OptionalLong constraints = OptionalLong.empty();

  Ranking(LinearOperator operator, long memory) {
    this.memory = (long) Ranks.of(operator).min((double) memory);
    if (operator.rows() != operator.columns()) {
      throw new InvalidInputException(
          "the solver needs a square operator, not one of "
              + operator.rows()
              + " x "
              + operator.columns());
    }
    Optional<StructuredOperator> matrix = StructuredOperator.from(operator);
    if (matrix.isEmpty()) {
      add("the operator has no entries to precondition from", KrylovType.GMRES, Plain.NONE);
      return;
    }
    pattern = Operators.distributedCsr(matrix.get()).diagonalBlock();
    DistributedCsr a = entriesOf(matrix.get());
    long entries = a.globalEntries();
    if (ANALYSIS * (double) entries <= CHEAP && addCheapDirect(a, entries)) {
      return;
    }
    Structure structure = Structure.of(operator);
    var properties = new MatrixProperties(a, structure.blockSize());
    symmetric = properties.symmetric;
    constraints = OptionalLong.of(properties.constraints);
    if (properties.definite && properties.constraints == 0) {
      addForDefiniteDiagonal(a, properties, structure);
    } else if (properties.definite && 2 * properties.constraints <= a.columns().total()) {
      addForSaddlePoint(properties, structure);
    }
    addIncomplete(a, 1e-3);
    addIncomplete(a, 1e-5);
    if (FACTOR_ENTRY_BYTES * entries / 2 <= this.memory) {
      remaining.add(
          () ->
              direct(
                  FactorPrediction.of(a.gathered(), Orderings::nestedDissection, a.ranks()),
                  symmetric));
    }
  }

  /** Returns the current entries, with empty rows filled as the preconditioners will see them. */
  private static DistributedCsr entriesOf(StructuredOperator operator) {
    operator.rereadValues();
    EmptyRows empty = EmptyRows.find(operator);
    return empty == null ? Operators.distributedCsr(operator) : empty.filled();
  }

  /** Tells whether an operator has the pattern of the ranked one, on every rank. */
  boolean hasPatternOf(LinearOperator operator) {
    Csr ranked = pattern;
    return ranked != null
        && !Ranks.of(operator)
            .any(
                StructuredOperator.from(operator)
                    .filter(
                        other ->
                            ranked.hasSamePattern(Operators.distributedCsr(other).diagonalBlock()))
                    .isEmpty());
  }

  /** Says how new values on the same pattern overturn this ranking, if they do. */
  Optional<String> changeIn(LinearOperator operator) {
    DistributedCsr a = entriesOf(StructuredOperator.from(operator).orElseThrow());
    if (symmetric
        && a.ranks().any(!a.diagonalBlock().isSymmetric(MatrixProperties.SYMMETRY_TOLERANCE))) {
      return Optional.of("the new values are not symmetric");
    }
    if (constraints.isPresent()) {
      IntPredicate isConstraint = Operators.constraints(a.diagonalBlock().diagonal(), a.ranks());
      long count =
          a.ranks()
              .count(IntStream.range(0, a.diagonalBlock().rows()).filter(isConstraint).count());
      if (count != constraints.getAsLong()) {
        return Optional.of("the signs on the diagonal have changed");
      }
    }
    return Optional.empty();
  }

  /** Returns the next method, if any is left. There is always a first. */
  Optional<Candidate> next() {
    Optional<Candidate> candidate = Optional.empty();
    while (candidate.isEmpty() && !remaining.isEmpty()) {
      candidate = remaining.remove().get();
    }
    return candidate;
  }

  private void add(String why, KrylovType krylov, PreconditionerSpec preconditioner) {
    remaining.add(() -> Optional.of(new Candidate(why, krylov, preconditioner)));
  }

  /** Adds a direct solve if it is cheap, and tells whether it was. */
  private boolean addCheapDirect(DistributedCsr a, long entries) {
    Csr whole = a.gathered();
    symmetric = !a.ranks().any(!whole.isSymmetric(MatrixProperties.SYMMETRY_TOLERANCE));
    var factor = FactorPrediction.of(whole, Orderings::minimumDegree, a.ranks());
    Optional<Candidate> first = direct(factor, symmetric);
    if (factor.operations() + ANALYSIS * (double) entries > CHEAP || first.isEmpty()) {
      return false;
    }
    remaining.add(() -> first);
    if (symmetric) {
      remaining.add(() -> direct(factor, false));
    }
    return true;
  }

  private Optional<Candidate> direct(FactorPrediction factor, boolean ldl) {
    double entries = factor.storedEntries(ldl);
    if (FACTOR_ENTRY_BYTES * entries > memory) {
      return Optional.empty();
    }
    String why =
        String.format(
            Locale.ROOT,
            "a complete %s factor needs only about %,.0f entries",
            ldl ? "symmetric" : "LU",
            entries);
    return Optional.of(new Candidate(why, KrylovType.GMRES, ldl ? Plain.CHOLESKY : Plain.LU));
  }

  private void addForDefiniteDiagonal(
      DistributedCsr a, MatrixProperties properties, Structure structure) {
    boolean hierarchicalFits =
        symmetric
            && HIERARCHICAL_ROW_BYTES * a.ranks().max(a.diagonalBlock().rows()) <= (double) memory;
    int blockSize = properties.blockSize == structure.blockSize() ? 1 : properties.blockSize;
    PreconditionerSpec hierarchical = withBlockSize(onEachRank(a, Plain.HIERARCHICAL), blockSize);
    if (hierarchicalFits && properties.isStretched()) {
      add(
          "symmetric, with the couplings of very flat cells" + nodes(properties),
          a.isSerial() ? KrylovType.CG : KrylovType.GMRES,
          hierarchical);
      return;
    }
    boolean anisotropic = properties.isAnisotropic();
    add(
        symmetry(symmetric)
            + (anisotropic ? ", anisotropic" : "")
            + ", with a diagonal of one sign"
            + nodes(properties),
        symmetric ? KrylovType.CG : KrylovType.GMRES,
        withBlockSize(new PreconditionerSpec.Amg(!symmetric || anisotropic), blockSize));
    if (hierarchicalFits) {
      add("the matrix may be definite but ill-conditioned", KrylovType.GMRES, hierarchical);
    }
  }

  /**
   * The Schur complement of an elliptic block is like a mass matrix, and that of a mass-like block
   * is elliptic. Whichever of the two is elliptic gets AMG.
   */
  private void addForSaddlePoint(MatrixProperties properties, Structure structure) {
    boolean detectFields = structure.fieldNames().size() != 2;
    boolean elliptic = !properties.isMassLike();
    PreconditionerSpec primary = elliptic ? new PreconditionerSpec.Amg(true) : Plain.SOR;
    add(
        String.format(
            Locale.ROOT,
            "%s saddle point with %,d constraints%s",
            properties.symmetric ? "a symmetric" : "an unsymmetric",
            properties.constraints,
            nodes(properties)),
        KrylovType.GMRES,
        new PreconditionerSpec.SchurSplit(
            detectFields,
            elliptic,
            withBlockSize(primary, detectFields ? properties.blockSize : 1),
            elliptic ? Plain.SOR : new PreconditionerSpec.Amg(false)));
  }

  /** Adds an incomplete factorisation, with its fill capped to fit in memory. */
  private void addIncomplete(DistributedCsr a, double dropTolerance) {
    long room = memory / FACTOR_ENTRY_BYTES;
    long entries = (long) a.ranks().max(a.diagonalBlock().entries());
    long rows = (long) a.ranks().max(a.diagonalBlock().rows());
    PreconditionerSpec factor =
        symmetric
            ? new PreconditionerSpec.Ildl(
                dropTolerance, Math.clamp(room / Math.max(entries, 1), 1, 50))
            : new PreconditionerSpec.Ilut(
                dropTolerance, Math.clamp((room - entries) / (2 * Math.max(rows, 1)), 0, 200));
    add(
        symmetry(symmetric)
            + " and too costly to factorise in full, so entries below "
            + OptionList.scientific(dropTolerance)
            + " are dropped",
        KrylovType.GMRES,
        onEachRank(a, factor));
  }

  /** Across ranks, a factorisation becomes the local solver of a Schwarz method. */
  private static PreconditionerSpec onEachRank(DistributedCsr a, PreconditionerSpec factor) {
    return a.isSerial() ? factor : new PreconditionerSpec.Schwarz(factor);
  }

  private static PreconditionerSpec withBlockSize(PreconditionerSpec inner, int blockSize) {
    return blockSize == 1 ? inner : new PreconditionerSpec.WithBlockSize(inner, blockSize);
  }

  private static String symmetry(boolean symmetric) {
    return symmetric ? "symmetric" : "unsymmetric";
  }

  private static String nodes(MatrixProperties properties) {
    return properties.blockSize == 1
        ? ""
        : ", with " + properties.blockSize + " unknowns at each node";
  }
}
