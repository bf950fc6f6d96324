package dev.esker.models;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.Locale;

/**
 * The parameters of a model problem, and the preset solver that is chosen for it. A model is
 * immutable and holds no matrix: each setter returns a changed copy, and {@code problem()} does the
 * assembly. An argument that is out of range gives an {@link InvalidInputException} that names it.
 */
public abstract sealed class Model permits LinearModel, NonlinearModel {
  Model() {}

  /** Returns the names that {@link #preset} accepts. */
  public List<String> presets() {
    return List.of("default");
  }

  /** Returns this model with the preset solver of this name, which is one of {@link #presets}. */
  public abstract Model preset(String name);

  /**
   * Returns the preset solver as PETSc-style options. They are defaults, so other options can
   * override them: {@code Options.parse("-ksp_rtol 1e-10").withDefaults(model.options())}.
   */
  public final Options options() {
    return Options.parse("").withDefaults(Options.parse(presetOptions()));
  }

  /** Returns the storage of the operator that suits the preset, which {@code problem()} uses. */
  public MatrixType matrixType() {
    return MatrixType.AIJ;
  }

  /** Returns the quantities that the model's class names, computed from a solution. */
  public final Results results(double[] solution) {
    return resultsOf(checked(solution));
  }

  /** Returns a solution's values at equal steps along the line that the model's class describes. */
  public final double[] profile(double[] solution) {
    return profileOf(checked(solution));
  }

  /** Returns a solution as physical fields at the nodes of the mesh. */
  public final NodalFields fields(double[] solution) {
    return fieldsOf(checked(solution));
  }

  abstract String presetOptions();

  abstract int unknowns();

  abstract Results resultsOf(double[] solution);

  abstract double[] profileOf(double[] solution);

  abstract NodalFields fieldsOf(double[] solution);

  final void requirePreset(String name) {
    if (!presets().contains(name)) {
      throw new InvalidInputException(
          "the preset must be one of " + presets() + ", not '" + name + "'");
    }
  }

  /** Returns the enum constant of one of {@link #presets}, such as PAPER_SPLIT for paper-split. */
  final <E extends Enum<E>> E presetNamed(String name, Class<E> type) {
    requirePreset(name);
    return Enum.valueOf(type, name.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  /** Refuses any storage but a single sparse matrix, for a model that has no other. */
  static void requireAij(MatrixType type, String what) {
    if (type != MatrixType.AIJ) {
      throw new InvalidInputException("the matrix type of " + what + " must be AIJ, not " + type);
    }
  }

  private double[] checked(double[] solution) {
    if (solution.length != unknowns()) {
      throw new InvalidInputException(
          "a solution of this model has " + unknowns() + " entries, not " + solution.length);
    }
    return solution;
  }
}
