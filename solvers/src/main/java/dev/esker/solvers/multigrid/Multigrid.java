package dev.esker.solvers.multigrid;

import dev.esker.LinearOperator;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.sparse.Csr;
import java.util.List;
import java.util.function.BiFunction;

/**
 * Multigrid on the user's prolongations: given ones, such as those of nested meshes or of a lower
 * polynomial degree, or those that a {@link Coarsening} finds. By default AMG takes over below the
 * last given one.
 */
public final class Multigrid extends Multilevel<Multigrid> {
  private final BiFunction<MultigridSettings, LinearOperator, ProlongationSource> source;

  private Multigrid(
      MultigridSettings settings,
      BiFunction<MultigridSettings, LinearOperator, ProlongationSource> source) {
    super(settings);
    this.source = source;
  }

  /**
   * Takes the prolongations, finest first. Coarse levels keep the matrix's block size if they can.
   */
  public static Multigrid of(List<Csr> prolongations) {
    List<Csr> copy = List.copyOf(prolongations);
    return new Multigrid(MultigridSettings.DEFAULT, (settings, _) -> given(copy, false, settings));
  }

  /**
   * Uses the prolongations that the operator carries, and its {@link Auxiliary#COARSE} matrix if it
   * has one.
   */
  public static Multigrid ofOperator() {
    return new Multigrid(
        MultigridSettings.DEFAULT,
        (settings, operator) -> given(prolongationsOf(operator), true, settings));
  }

  /** Algebraic multigrid with the user's own coarsening. */
  public static Multigrid coarsenedBy(Coarsening coarsening) {
    return new Multigrid(
        MultigridSettings.DEFAULT, (settings, _) -> new UserCoarsening(settings, coarsening));
  }

  private static List<Csr> prolongationsOf(LinearOperator operator) {
    return Structure.of(operator)
        .prolongations()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "mg needs prolongations, which this problem does not have; use gamg"))
        .get();
  }

  private static ProlongationSource given(
      List<Csr> all, boolean operatorsOwn, MultigridSettings settings) {
    return new GivenProlongations(
        all.stream().limit(settings.maxLevels - 1).toList(), operatorsOwn, settings.coarseSize);
  }

  @Override
  Multigrid with(MultigridSettings changed) {
    return new Multigrid(changed, source);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new MultigridSolver("mg", settings, source.apply(settings, operator)).start(operator);
  }
}
