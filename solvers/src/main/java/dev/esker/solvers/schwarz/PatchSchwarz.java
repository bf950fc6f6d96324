package dev.esker.solvers.schwarz;

import static java.util.Objects.requireNonNull;

import dev.esker.LinearOperator;
import dev.esker.LocalMatrix;
import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Method;
import dev.esker.solvers.Patches;
import dev.esker.solvers.Solver;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.internal.AbstractSolver;
import dev.esker.solvers.internal.Operators;
import dev.esker.sparse.Csr;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Additive Schwarz on the patches that an operator carries, with a low-order coarse space
 * (Pavarino, 1993). With vertex patches, iterations depend on neither the mesh nor the degree.
 * Overlapping results are averaged, symmetrically, which saves a third of the iterations (Lottes
 * and Fischer, 2005). An application costs a dense product for each patch. An unknown in no patch
 * is divided by its diagonal.
 */
public final class PatchSchwarz implements Method {
  private static final String NAME = "patch";

  private final @Nullable Method coarse;
  private final boolean stored;

  private PatchSchwarz(@Nullable Method coarse, boolean stored) {
    this.coarse = coarse;
    this.stored = stored;
  }

  /** Adds a correction by {@code coarse} on the space of the operator's first prolongation. */
  public static PatchSchwarz twoLevel(Method coarse) {
    return new PatchSchwarz(coarse, true);
  }

  /** The patches alone, as for a smoother. */
  public static PatchSchwarz oneLevel() {
    return new PatchSchwarz(null, true);
  }

  /**
   * Builds and inverts the patches' matrices in every application, in place of storing the
   * inverses. That takes little memory and much time, and runs only on the CPU.
   */
  public PatchSchwarz rebuilt() {
    return new PatchSchwarz(coarse, false);
  }

  @Override
  public Solver build(LinearOperator operator) {
    return new Sum().start(operator);
  }

  private final class Sum extends AbstractSolver {
    private @Nullable PatchInverses inverses;
    private @Nullable Subspace local;
    private @Nullable Subspace global;
    private @Nullable LocalMatrix coarseMatrix;
    private @Nullable Solver coarseSolver;
    private @Nullable Csr prolongation;
    private @Nullable Vector sum;

    /** The way into a subspace and back, with a right-hand side and a solution there. */
    private final class Subspace {
      final LocalMatrix restriction;
      final LocalMatrix extension;
      final Vector b;
      final Vector x;

      Subspace(Csr into, Csr back) {
        restriction = resources.add(LocalMatrix.of(into));
        extension = resources.add(LocalMatrix.of(back));
        b = resources.add(restriction.newVector());
        x = resources.add(restriction.newVector());
      }
    }

    @Override
    protected void setUp(LinearOperator preconditionFrom) {
      Structure structure = Structure.of(preconditionFrom);
      Patches given = structure.patches().orElseThrow(() -> missing("patches")).get();
      StructuredOperator a = Operators.structured(preconditionFrom, NAME);
      inverses = resources.replace(inverses, new PatchInverses(given, a, stored));
      if (local == null) {
        Csr into = inverses.restriction();
        local = new Subspace(into, into.transpose());
        sum = resources.add(LocalVector.zeros(a.rows()));
      }
      if (coarse == null) {
        return;
      }
      if (prolongation == null) {
        List<Csr> levels =
            structure.prolongations().orElseThrow(() -> missing("a coarse space")).get();
        prolongation = levels.stream().findFirst().orElseThrow(() -> missing("a coarse space"));
        global = new Subspace(prolongation.transpose(), prolongation);
      }
      Csr p = prolongation;
      Csr galerkin =
          structure
              .auxiliary(Auxiliary.COARSE)
              .map(Supplier::get)
              .orElseGet(() -> a.assemble().galerkin(p));
      coarseMatrix =
          resources.replaceOperator(
              coarseMatrix,
              LocalMatrix.of(
                  galerkin, p.columns() % structure.blockSize() == 0 ? structure.blockSize() : 1));
      coarseSolver = resources.renew(coarseSolver, coarse, coarseMatrix);
    }

    private static InvalidInputException missing(String what) {
      return new InvalidInputException(
          "patch Schwarz needs "
              + what
              + ", which this problem does not give; use -pc_type asm or gamg");
    }

    @Override
    protected void approximate(Vector b, Vector x) {
      Subspace patches = requireNonNull(local);
      ((LocalVector) requireNonNull(sum)).convertFrom(1, b);
      patches.restriction.apply(sum, patches.b);
      requireNonNull(inverses).apply(patches.b, patches.x);
      if (global != null) {
        global.restriction.apply(sum, global.b);
        requireNonNull(coarseSolver).apply(global.b, global.x);
        global.extension.apply(global.x, sum);
      }
      patches.extension.multiply(1, patches.x, global == null ? 0 : 1, sum, sum);
      x.local().convertFrom(1, sum);
    }

    @Override
    protected boolean isCostly() {
      return true;
    }

    @Override
    public String name() {
      return coarseSolver == null ? NAME : NAME + "(" + coarseSolver.name() + ")";
    }

    @Override
    public String view() {
      return NAME
          + ": "
          + requireNonNull(inverses).view()
          + "\n"
          + (coarseSolver == null ? "" : coarseSolver.view().indent(2));
    }
  }
}
