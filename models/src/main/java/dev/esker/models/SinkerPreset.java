package dev.esker.models;

import java.util.Locale;

/** The preset solvers of {@link Sinkers}. "The paper" is Sanan et al. (2020). */
enum SinkerPreset {
  /**
   * Like {@link #ABF}, with two Gauss-Seidel sweeps after the coarse correction and a Q1 level
   * below the finest.
   */
  DEFAULT(
      1,
      Block.OPTIONS
          + "-ksp_gmres_restart 200 -fieldsplit_0_pc_mg_smoothdown 0 -fieldsplit_0_pc_mg_smoothup 2"),

  ILDL(2, "-ksp_type gmres -ksp_gmres_restart 60 -pc_type ildl"),

  DIRECT(2, "-ksp_type preonly -pc_type cholesky"),

  /**
   * The paper's approximate block factorisation, changed for a viscosity that jumps inside cells:
   * the smoother takes 4 Chebyshev steps, not 8, and also solves exactly in the stiff regions; and
   * FGMRES restarts after 200 steps, not 30.
   */
  ABF(
      2,
      Block.OPTIONS
          + """
      -ksp_gmres_restart 200
      -fieldsplit_0_mg_levels_ksp_type chebyshev -fieldsplit_0_mg_levels_pc_type jacobi
      -fieldsplit_0_mg_levels_ksp_max_it 4 -fieldsplit_0_mg_levels_ksp_chebyshev_esteig 0,0.2,0,1.1
      """);

  private static final class Block {
    static final String OPTIONS =
        """
        -ksp_type fgmres -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper
        -fieldsplit_0_pc_type mg -fieldsplit_1_pc_type ilu
        -fieldsplit_0_mg_coarse_pc_type cholesky -fieldsplit_0_mg_coarse_pc_factor_refinements 0
        -fieldsplit_0_pc_mg_stiff_ratio 10 -fieldsplit_0_mg_stiff_pc_factor_refinements 0
        """;
  }

  private final int coarseDegree;
  private final String options;

  SinkerPreset(int coarseDegree, String options) {
    this.coarseDegree = coarseDegree;
    this.options = options;
  }

  String options() {
    return "-ksp_rtol 1e-6\n" + options;
  }

  /** Returns 2 for multigrid levels of Q2 on coarser meshes, or 1 to coarsen to Q1 first. */
  int coarseDegree() {
    return coarseDegree;
  }

  boolean splitsFields() {
    return this == DEFAULT || this == ABF;
  }

  /** Returns the name that {@link Model#preset} takes. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
