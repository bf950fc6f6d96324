package dev.esker.models.internal.problems;

import dev.esker.error.InvalidInputException;
import dev.esker.models.internal.Form;
import dev.esker.models.internal.FormOperator;
import dev.esker.models.internal.Space;
import dev.esker.models.internal.Terms;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.Structure;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.Require;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * A {@link Gia} model through time, as a Maxwell body: the deviatoric stress relaxes, and the bulk
 * modulus stays. Every step has the same matrix, so one set-up serves them all.
 *
 * <p>A layer's viscous strain is the deviator of the strain of a displacement w, with w' = (u - w)
 * mu / eta. That is integrated exactly for a u that is linear in each step (Taylor, Pister and
 * Goudreau, 1970), which is of second order, and stable for any step.
 */
public final class GlacialCycle {
  private static final double SECONDS_IN_A_YEAR = 365.25 * 86_400;
  private static final int MOST_STEPS = 100_000;

  private final Gia model;
  private final double years;
  private final int steps;
  private final DoubleUnaryOperator ice;
  private final double[] fullLoad;
  private final List<Memory> memories = new ArrayList<>();
  private double[] latest;
  private double[] earlier;
  private int step;

  /** The w of all layers that relax at one rate, with the force that it exerts. */
  private final class Memory {
    final double decay;
    final double kept;
    final StructuredOperator force;

    /** The part of the next w that is known before the next u is. */
    final double[] known = new double[model.displacement().size()];

    Memory(double ratio) {
      decay = Math.exp(-ratio);
      kept = kept(ratio);
      Space space = model.displacement();
      var terms = new Terms(space.components());
      model.addByLayer(
          layer -> ratio(layer) == ratio ? layer.shearModulus() / Gia.STRESS_UNIT : 0,
          (factor, coefficient) ->
              terms.shear(0, factor, coefficient).dilatation(0, -2 * factor / 3, coefficient));
      force =
          new FormOperator(
              Form.of(terms, Gia.GAUSS_POINTS, space).fixing(0, model.fixed(space)),
              Structure.none());
    }
  }

  GlacialCycle(Gia model, double years, int steps, DoubleUnaryOperator ice) {
    this.model = model;
    this.years = Require.between(0, 1e10, years, "the number of years");
    this.steps = Require.within(1, MOST_STEPS, steps, "the number of steps");
    this.ice = ice;
    if (ice.applyAsDouble(0) != 0) {
      throw new InvalidInputException("a run must start with no ice");
    }
    fullLoad = model.iceLoad();
    latest = new double[fullLoad.length];
    earlier = latest;
    model.earth().layers().stream()
        .mapToDouble(this::ratio)
        .filter(ratio -> ratio > 0)
        .distinct()
        .forEach(ratio -> memories.add(new Memory(ratio)));
  }

  /** The ice grows steadily for half of the run, melts in the next tenth, and then is gone. */
  public static double growsAndMelts(double time) {
    return Math.max(0, Math.min(2 * time, 6 - 10 * time));
  }

  /** The ice grows for a tenth of the run, and then stays. */
  public static double growsAndStays(double time) {
    return Math.min(10 * time, 1);
  }

  /** Returns the step over the layer's Maxwell time. */
  private double ratio(Earth.Layer layer) {
    return years / steps * SECONDS_IN_A_YEAR * layer.shearModulus() / layer.viscosity();
  }

  private static double kept(double ratio) {
    return ratio == 0 ? 1 : -Math.expm1(-ratio) / ratio;
  }

  /**
   * Returns the system of every step. Its own right-hand side is the full load on an Earth at rest.
   */
  public Problem problem(MatrixType type) {
    return model.problem(type, layer -> kept(ratio(layer)));
  }

  public boolean hasNext() {
    return step < steps;
  }

  /** Returns the time that has been reached. */
  public double years() {
    return years * step / steps;
  }

  /** Returns the share of the full load at that time. */
  public double ice() {
    return ice.applyAsDouble((double) step / steps);
  }

  /** Returns the right-hand side of the next step. */
  public double[] rightHandSide() {
    double share = ice.applyAsDouble((step + 1.0) / steps);
    double[] b = Arrays.stream(fullLoad).map(value -> share * value).toArray();
    for (Memory memory : memories) {
      double[] force = Operators.times(memory.force, memory.known);
      for (int i = 0; i < force.length; i++) {
        b[i] += force[i];
      }
    }
    return b;
  }

  /** Returns a guess for the next step, on the line through the last two. */
  public double[] guess() {
    return IntStream.range(0, latest.length).mapToDouble(i -> 2 * latest[i] - earlier[i]).toArray();
  }

  /** Ends the step, with a copy of its solution. */
  public void advance(double[] solution) {
    if (!hasNext() || solution.length != latest.length) {
      throw new InvalidInputException(
          "the run has " + steps + " steps, each with a solution of " + latest.length + " entries");
    }
    earlier = latest;
    latest = solution.clone();
    step++;
    for (Memory memory : memories) {
      double weight = memory.decay * (1 - memory.kept) + memory.kept - memory.decay;
      Arrays.setAll(memory.known, i -> memory.decay * memory.known[i] + weight * solution[i]);
    }
  }
}
