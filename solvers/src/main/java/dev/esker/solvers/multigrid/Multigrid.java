package dev.esker.solvers.multigrid;

import dev.esker.LinearOperator;
import dev.esker.backend.Precision;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Method;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.DistributedCsr;
import dev.esker.solvers.distributed.internal.Ownership;
import dev.esker.sparse.Csr;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Multigrid on given prolongations, such as those of nested meshes or of a lower polynomial degree.
 * By default AMG takes over below the last of them.
 */
public final class Multigrid extends Multilevel<Multigrid> {
  /** Null stands for the operator's. */
  private final @Nullable List<Csr> given;

  private Multigrid(Cycle cycle, @Nullable List<Csr> given) {
    super(cycle);
    this.given = given;
  }

  /**
   * Takes the prolongations, finest first. Coarse levels keep the matrix's block size if they can.
   */
  public static Multigrid of(List<Csr> prolongations) {
    return new Multigrid(Cycle.DEFAULT, List.copyOf(prolongations));
  }

  /**
   * Uses the prolongations that the operator carries, and its {@link Auxiliary#COARSE} matrix if it
   * has one.
   */
  public static Multigrid ofOperator() {
    return new Multigrid(Cycle.DEFAULT, null);
  }

  @Override
  Multigrid with(Cycle changed) {
    return new Multigrid(changed, given);
  }

  @Override
  public Solver build(LinearOperator operator) {
    List<Csr> all =
        given != null
            ? given
            : Structure.of(operator)
                .prolongations()
                .orElseThrow(
                    () ->
                        new InvalidInputException(
                            "mg needs prolongations, which this problem does not have; use gamg"))
                .get();
    return new MultigridSolver(
            "mg",
            cycle,
            new Given(
                all.stream().limit(cycle.maxLevels - 1).toList(), given == null, cycle.coarseSize))
        .start(operator);
  }

  private static final class Given implements Coarsening {
    private final boolean operatorsOwn;
    private final List<Csr> prolongations;
    private final int coarseSize;
    private final List<Step> steps = new ArrayList<>();

    Given(List<Csr> prolongations, boolean operatorsOwn, int coarseSize) {
      this.operatorsOwn = operatorsOwn;
      this.prolongations = prolongations;
      this.coarseSize = coarseSize;
    }

    @Override
    public @Nullable Step coarsen(int level, DistributedCsr a, double[] diagonal, int blockSize) {
      if (steps.size() < prolongations.size()) {
        plan(a.columns(), blockSize);
      }
      return level == steps.size() || a.columns().total() == 0 ? null : steps.get(level);
    }

    /** A rank owns the coarse unknowns for which it has rows in the next prolongation. */
    private void plan(Ownership finest, int finestBlockSize) {
      Ownership owners = finest;
      int blockSize = finestBlockSize;
      for (int level = 0; level < prolongations.size(); level++) {
        Csr p = prolongations.get(level);
        if (p.rows() != owners.count()) {
          throw new InvalidInputException(
              "prolongation "
                  + level
                  + " has "
                  + p.rows()
                  + " rows, but its level has "
                  + owners.count());
        }
        blockSize = p.columns() % blockSize == 0 ? blockSize : 1;
        boolean last = level + 1 == prolongations.size() || owners.ranks().size() == 1;
        owners =
            last
                ? Ownership.even(owners.ranks(), p.columns(), blockSize)
                : Ownership.of(owners.ranks(), prolongations.get(level + 1).rows());
        steps.add(new Step(DistributedCsr.of(owners, p), blockSize));
      }
    }

    @Override
    public Optional<Csr> firstCoarseMatrix(Structure structure) {
      return structure.auxiliary(Auxiliary.COARSE).filter(_ -> operatorsOwn).map(Supplier::get);
    }

    @Override
    public void gather(int level, Ownership rows) {
      steps
          .subList(level, steps.size())
          .replaceAll(
              step ->
                  new Step(
                      DistributedCsr.serial(step.prolongation().gathered()), step.blockSize()));
    }

    @Override
    public Method coarseSolver(long rows) {
      return Amg.smoothedAggregation().coarseSize(coarseSize).precision(Precision.DOUBLE);
    }
  }
}
