package dev.esker.bench.internal;

import static java.util.Objects.requireNonNull;

import dev.esker.Vector;
import dev.esker.models.internal.problems.Problem;
import dev.esker.models.internal.problems.ProblemPart;
import dev.esker.mpi.Communicator;
import dev.esker.mpi.GlobalMatrix;
import dev.esker.mpi.GlobalVector;
import dev.esker.mpi.Messages;
import dev.esker.solvers.SolveResult;
import org.jspecify.annotations.Nullable;

/** One rank's share of a problem, for a {@link Trial}, with the way back to the whole. */
public final class SpreadProblem {
  private final Communicator world;
  private final Problem own;
  private final int[] unknowns;
  private final int rows;
  private Messages inSolves = new Messages(0, 0, 0);

  /** Takes the original number of each of this rank's unknowns. */
  public SpreadProblem(
      Communicator world, GlobalMatrix matrix, double[] rightHandSide, int[] unknowns) {
    this.world = world;
    this.unknowns = unknowns;
    rows = (int) matrix.globalRows();
    own =
        new Problem(
            () -> matrix.withStructure(matrix.structure()),
            matrix.globalEntries(),
            rightHandSide,
            matrix.structure());
    matrix.close();
  }

  public static SpreadProblem of(Communicator world, ProblemPart part) {
    try (GlobalMatrix bare = GlobalMatrix.of(world, part.rows())) {
      return new SpreadProblem(
          world, bare.withStructure(part.structure()), part.rightHandSide(), part.unknowns());
    }
  }

  /** Returns this rank's rows; the count of entries is that of all ranks. */
  public Problem own() {
    return own;
  }

  public int globalRows() {
    return rows;
  }

  /** Returns the series, watched so that {@link #messages} counts its solves. */
  public Series counting(Series series) {
    return new Series() {
      private @Nullable Messages before;

      @Override
      public boolean hasNext() {
        return series.hasNext();
      }

      @Override
      public void next(Vector b, Vector x) {
        series.next(b, x);
        before = before == null ? world.messages() : before;
      }

      @Override
      public boolean accept(SolveResult result, double[] solution) {
        inSolves = world.messages().since(requireNonNull(before));
        return series.accept(result, solution);
      }
    };
  }

  /** Returns the highest of the ranks' counts; all must call it. */
  public Messages messages() {
    return new Messages(
        (long) world.max((double) inSolves.sent()),
        (long) world.max((double) inSolves.bytes()),
        inSolves.reductions());
  }

  /** Returns a vector in the original order on the first rank, and no entries on the others. */
  public double[] gather(double[] part) {
    try (var values = GlobalVector.of(world, part)) {
      return values.gather(unknowns);
    }
  }
}
