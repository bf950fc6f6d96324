package dev.esker.solvers.auto;

import dev.esker.solvers.Structure;
import dev.esker.solvers.auto.Candidate.KrylovType;
import dev.esker.solvers.auto.Candidate.Strength;
import dev.esker.solvers.auto.PreconditionerSpec.Plain;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Lists the iterative methods that suit a matrix, each with the iterations that its kind suggests.
 */
final class IterativeCandidates {
  /** The iterations to expect of a method on the problems that it is made for, and on others. */
  private static final int SUITED = 25;

  private static final int DOUBTFUL = 300;

  private final List<Candidate> candidates = new ArrayList<>();
  private final DistributedCsr a;
  private final MatrixProperties properties;
  private final Structure structure;
  private final CostModel model;
  private final long memory;

  private IterativeCandidates(
      DistributedCsr a,
      MatrixProperties properties,
      Structure structure,
      CostModel model,
      long memory) {
    this.a = a;
    this.properties = properties;
    this.structure = structure;
    this.model = model;
    this.memory = memory;
  }

  static List<Candidate> list(
      DistributedCsr a,
      MatrixProperties properties,
      Structure structure,
      CostModel model,
      long memory) {
    var list = new IterativeCandidates(a, properties, structure, model, memory);
    if (properties.definite && properties.constraints == 0) {
      if (properties.symmetric) {
        list.addForSymmetric();
      } else {
        list.addForUnsymmetric();
      }
    } else if (properties.definite && 2 * properties.constraints <= a.columns().total()) {
      list.addForSaddlePoint();
    }
    list.addIncomplete(1e-3, Strength.INCOMPLETE);
    list.addIncomplete(1e-5, Strength.NEARLY_COMPLETE);
    return List.copyOf(list.candidates);
  }

  private void add(
      String why,
      KrylovType krylov,
      PreconditionerSpec preconditioner,
      Strength strength,
      Cost cost) {
    candidates.add(new Candidate(why, krylov, preconditioner, strength, cost));
  }

  private void addForSymmetric() {
    if (structure.discreteGradient().isPresent()
        && structure.coordinates().isPresent()
        && a.isSerial()) {
      add(
          "edge elements, with their discrete gradient and coordinates",
          KrylovType.CG,
          Plain.AMS,
          Strength.MULTILEVEL,
          model.composedMultigrid(SUITED));
      return;
    }
    if (properties.isIndefiniteOnConstants()) {
      add(
          "symmetric and indefinite, as a Helmholtz operator is",
          KrylovType.MINRES,
          Plain.JACOBI,
          Strength.ONE_LEVEL,
          model.jacobi(DOUBTFUL));
      return;
    }
    boolean elliptic = properties.annihilatesConstants();
    boolean stretched = properties.isStretched();
    if (!elliptic || stretched) {
      add(
          "symmetric, but unlike the diffusion that AMG is made for",
          KrylovType.CG,
          Plain.JACOBI,
          Strength.ONE_LEVEL,
          model.jacobi(stretched ? DOUBTFUL : 4 * SUITED));
    }
    if (!stretched) {
      addSymmetricAmg(elliptic ? SUITED : 3 * DOUBTFUL);
    }
    if (CostModel.HIERARCHICAL_ROW_BYTES * a.ranks().max(a.diagonalBlock().rows())
        <= (double) memory) {
      add(
          stretched
              ? "symmetric, with the couplings of very flat cells" + nodes()
              : "the matrix may be definite but ill-conditioned",
          stretched && a.isSerial() ? KrylovType.CG : KrylovType.GMRES,
          inNodes(onEachRank(Plain.HIERARCHICAL)),
          Strength.HIERARCHICAL,
          model.hierarchical(stretched));
    }
  }

  private void addSymmetricAmg(int iterations) {
    boolean anisotropic = properties.isAnisotropic();
    boolean elastic =
        !anisotropic
            && a.isSerial()
            && structure.nearNullSpace().isEmpty()
            && properties.couplesComponents();
    add(
        "symmetric"
            + (anisotropic ? ", anisotropic" : "")
            + ", with a diagonal of one sign"
            + nodes()
            + (elastic ? " that are coupled as in elasticity" : ""),
        KrylovType.CG,
        inNodes(
            elastic
                ? new PreconditionerSpec.ElasticAmg()
                : new PreconditionerSpec.Amg(anisotropic)),
        Strength.MULTILEVEL,
        model.multigrid(elastic ? 2 * iterations : iterations));
  }

  private void addForUnsymmetric() {
    boolean elliptic = properties.annihilatesConstants();
    if (!elliptic || properties.isConvective()) {
      add(
          elliptic
              ? "unsymmetric, and dominated by convection"
              : "unsymmetric, and unlike the diffusion that AMG is made for",
          KrylovType.BCGS,
          Plain.ILU,
          Strength.ONE_LEVEL,
          model.ilu(SUITED));
    }
    add(
        "unsymmetric"
            + (properties.isAnisotropic() ? ", anisotropic" : "")
            + ", with a diagonal of one sign"
            + nodes(),
        KrylovType.GMRES,
        inNodes(
            new PreconditionerSpec.Amg(
                !properties.isSymmetricInside() || properties.isAnisotropic())),
        Strength.MULTILEVEL,
        model.composedMultigrid(elliptic ? SUITED : DOUBTFUL));
  }

  /**
   * The Schur complement of an elliptic block is like a mass matrix, and that of a mass-like block
   * is elliptic. Whichever of the two is elliptic gets AMG. Convection spoils the likeness.
   */
  private void addForSaddlePoint() {
    boolean fewOddRows =
        !properties.symmetric
            && !properties.hasZeroDiagonal()
            && 100 * properties.constraints < a.columns().total();
    if (fewOddRows) {
      add(
          "unsymmetric, with a few equations of the other sign",
          KrylovType.BCGS,
          Plain.ILU,
          Strength.ONE_LEVEL,
          model.ilu(SUITED));
    }
    boolean detectFields = structure.fieldNames().size() != 2;
    boolean elliptic = !properties.isMassLike();
    PreconditionerSpec primary = elliptic ? new PreconditionerSpec.Amg(true) : Plain.SOR;
    boolean convective = !properties.symmetric && properties.isConvective();
    add(
        String.format(
            Locale.ROOT,
            "%s saddle point with %,d constraints%s",
            properties.symmetric ? "a symmetric" : "an unsymmetric",
            properties.constraints,
            nodes()),
        KrylovType.GMRES,
        new PreconditionerSpec.SchurSplit(
            detectFields,
            elliptic,
            withBlockSize(primary, detectFields ? properties.blockSize : 1),
            elliptic ? Plain.SOR : new PreconditionerSpec.Amg(false)),
        Strength.MULTILEVEL,
        model.composedMultigrid(convective || fewOddRows ? DOUBTFUL : SUITED));
  }

  /** Adds an incomplete factorisation, with its fill capped to fit in memory. */
  private void addIncomplete(double dropTolerance, Strength strength) {
    long room = memory / CostModel.FACTOR_ENTRY_BYTES;
    long entries = (long) a.ranks().max(a.diagonalBlock().entries());
    long rows = (long) a.ranks().max(a.diagonalBlock().rows());
    PreconditionerSpec factor =
        properties.symmetric
            ? new PreconditionerSpec.Ildl(
                dropTolerance, Math.clamp(room / Math.max(entries, 1), 1, 50))
            : new PreconditionerSpec.Ilut(
                dropTolerance, Math.clamp((room - entries) / (2 * Math.max(rows, 1)), 0, 200));
    add(
        (properties.symmetric ? "symmetric" : "unsymmetric")
            + " and too costly to factorise in full, so entries below "
            + OptionList.scientific(dropTolerance)
            + " are dropped",
        KrylovType.GMRES,
        onEachRank(factor),
        strength,
        model.incomplete(dropTolerance));
  }

  /** Across ranks, a factorisation becomes the local solver of a Schwarz method. */
  private PreconditionerSpec onEachRank(PreconditionerSpec factor) {
    return a.isSerial() ? factor : new PreconditionerSpec.Schwarz(factor);
  }

  private PreconditionerSpec inNodes(PreconditionerSpec inner) {
    return withBlockSize(
        inner, properties.blockSize == structure.blockSize() ? 1 : properties.blockSize);
  }

  private PreconditionerSpec withBlockSize(PreconditionerSpec inner, int blockSize) {
    return blockSize == 1
        ? inner
        : new PreconditionerSpec.WithBlockSize(inner, blockSize, properties.byComponent);
  }

  private String nodes() {
    return properties.blockSize == 1
        ? ""
        : ", with " + properties.blockSize + " unknowns at each node";
  }
}
