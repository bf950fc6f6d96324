package dev.esker.solvers.multigrid;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.Vector;
import dev.esker.backend.Precision;
import dev.esker.solvers.Structure;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.ParallelMode;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A multigrid method as a solver: {@link HierarchyBuilder} sets it up, {@link MultigridCycle} runs
 * it.
 */
final class MultigridSolver extends AbstractSolver {
  private final String name;
  private final MultigridSettings settings;
  private final HierarchyBuilder builder;
  private @Nullable MultigridCycle cycle;

  MultigridSolver(String name, MultigridSettings settings, ProlongationSource source) {
    this.name = name;
    this.settings = settings;
    builder = new HierarchyBuilder(settings, source, resources);
  }

  @Override
  protected ParallelMode parallelMode() {
    return ParallelMode.DISTRIBUTED;
  }

  @Override
  protected void setUp(LinearOperator preconditionFrom) {
    Structure structure = Structure.of(preconditionFrom);
    var finest =
        LevelMatrix.finest(distributedCsrOf(preconditionFrom, "multigrid"), structure.blockSize());
    cycle =
        new MultigridCycle(
            builder.build(finest, structure), settings.type, settings.before, settings.after);
  }

  @Override
  protected void approximate(Vector b, Vector x) {
    requireNonNull(cycle).apply(b, x);
  }

  private Hierarchy hierarchy() {
    return requireNonNull(cycle).hierarchy();
  }

  @Override
  protected boolean isLinear() {
    return hierarchy().precision() == Precision.DOUBLE && super.isLinear();
  }

  @Override
  protected boolean varies() {
    return (settings.type == CycleType.K && hierarchy().levels().size() > 1) || super.varies();
  }

  @Override
  protected boolean isCostly() {
    return true;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String view() {
    Hierarchy hierarchy = hierarchy();
    return String.format(
            Locale.ROOT,
            "%s: %s(%d, %d) cycle in %s, %d levels, grid complexity %.2f, operator complexity %.2f\n",
            name,
            settings.type,
            settings.before,
            settings.after,
            hierarchy.precision().name().toLowerCase(Locale.ROOT),
            hierarchy.levels().size() + 1,
            hierarchy.complexity(size -> (double) size.rows()),
            hierarchy.complexity(size -> (double) size.entries()))
        + hierarchy.view().indent(2);
  }
}
