package dev.esker.solvers.auto;

import static dev.esker.solvers.auto.CostModel.DOUBTFUL;
import static dev.esker.solvers.auto.CostModel.SUITED;

import dev.esker.solvers.Structure;
import dev.esker.solvers.auto.Candidate.KrylovType;
import dev.esker.solvers.auto.Candidate.Strength;
import dev.esker.solvers.auto.PreconditionerSpec.Plain;
import dev.esker.solvers.auto.PreconditionerSpec.SmoothedAmg;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import java.util.ArrayList;
import java.util.List;

/**
 * Lists the iterative methods that suit a matrix, each with the iterations that its kind suggests.
 */
final class IterativeCandidates {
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
    if (properties.block.definite && properties.block.constraints == 0) {
      if (properties.symmetric) {
        list.addForSymmetric();
      } else {
        list.addForUnsymmetric();
      }
    } else if (properties.block.definite
        && 2 * properties.block.constraints <= a.columns().total()) {
      list.candidates.addAll(
          new SaddlePointCandidates(a, properties, structure, model, memory).list());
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
              ? "symmetric, with the couplings of very flat cells" + properties.describeNodes()
              : "the matrix may be definite but ill-conditioned",
          stretched && a.isSerial() ? KrylovType.CG : KrylovType.GMRES,
          inNodes(onEachRank(Plain.HIERARCHICAL)),
          Strength.HIERARCHICAL,
          model.hierarchical(stretched));
    }
  }

  private void addSymmetricAmg(int iterations) {
    boolean anisotropic = properties.isAnisotropic();
    SmoothedAmg smoothed = smoothedAggregation();
    add(
        "symmetric"
            + (anisotropic ? ", anisotropic" : "")
            + ", with a diagonal of one sign"
            + properties.describeNodes()
            + (anisotropic ? "" : describe(smoothed)),
        KrylovType.CG,
        inNodes(anisotropic ? new PreconditionerSpec.PairwiseAmg() : smoothed),
        Strength.MULTILEVEL,
        model.multigrid(!anisotropic && smoothed.rotations() ? 2 * iterations : iterations));
  }

  /** What it learns from the matrix, it learns in one process only. */
  private SmoothedAmg smoothedAggregation() {
    if (!a.isSerial()) {
      return SmoothedAmg.PLAIN;
    }
    if (properties.isDiscontinuous()) {
      return new SmoothedAmg(true, false, false);
    }
    boolean elastic = structure.nearNullSpace().isEmpty() && properties.block.couplesComponents();
    return new SmoothedAmg(properties.isQuadratic(), elastic, false);
  }

  private static String describe(SmoothedAmg amg) {
    return (amg.rotations() ? " that are coupled as in elasticity" : "")
        + (amg.lowOrder() ? ", on quadratic or discontinuous elements" : "");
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
    boolean pairwise = !properties.isSymmetricInside() || properties.isAnisotropic();
    SmoothedAmg smoothed = smoothedAggregation();
    add(
        "unsymmetric"
            + (properties.isAnisotropic() ? ", anisotropic" : "")
            + ", with a diagonal of one sign"
            + properties.describeNodes()
            + (pairwise ? "" : describe(smoothed)),
        KrylovType.GMRES,
        inNodes(pairwise ? new PreconditionerSpec.PairwiseAmg() : smoothed),
        Strength.MULTILEVEL,
        model.composedMultigrid(elliptic ? SUITED : DOUBTFUL));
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
    LeadingBlock block = properties.block;
    return block.blockSize == structure.blockSize()
        ? inner
        : inner.inNodes(block.blockSize, block.byComponent);
  }
}
