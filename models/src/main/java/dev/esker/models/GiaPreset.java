package dev.esker.models;

import java.util.Locale;

/** The preset solvers of {@link Gia}. "The paper" is Dorostkar et al. (2014). */
enum GiaPreset {
  /**
   * One float multigrid cycle, from Q2 to Q1 and on through the meshes, and no inner iterations.
   */
  DEFAULT(
      """
      -pc_fieldsplit_schur_fact_type upper
      -fieldsplit_0_pc_type mg -fieldsplit_0_pc_mg_smoothdown 0 -fieldsplit_0_pc_mg_smoothup 2
      -fieldsplit_1_pc_type sor -fieldsplit_1_pc_sor_its 2
      """),

  /**
   * The paper's [M0]: inner GMRES, with AMG on the whole displacement block. On finer meshes, an
   * inner residual of 0.1 leaves an ever larger error. So here and in [M1] a minimum number of
   * inner iterations keeps the number of outer ones from growing.
   */
  PAPER(Paper.INNER + "-fieldsplit_0_ksp_min_it 4\n" + Paper.amg("fieldsplit_0_")),

  /** The paper's [M1]: inner GMRES, with AMG on each component of the displacement. */
  PAPER_SPLIT(
      Paper.INNER
          + "-fieldsplit_0_ksp_min_it 10\n"
          + "-fieldsplit_0_pc_type fieldsplit -fieldsplit_0_pc_fieldsplit_type additive\n"
          + Paper.amg("fieldsplit_0_fieldsplit_0_")
          + Paper.amg("fieldsplit_0_fieldsplit_1_")
          + Paper.amg("fieldsplit_0_fieldsplit_2_")),

  /**
   * The paper's [M0] with AGMG's method: inner GCR, pairwise aggregation of each component, and the
   * K-cycle.
   */
  AGMG(
      Paper.INNER
          + """
      -fieldsplit_0_ksp_type gcr -fieldsplit_0_ksp_min_it 4 -fieldsplit_0_ksp_max_it 30
      -fieldsplit_0_pc_type gamg -fieldsplit_0_pc_gamg_type pairwise
      -fieldsplit_1_ksp_ksp_type gcr -fieldsplit_1_ksp_pc_gamg_type pairwise
      -fieldsplit_1_ksp_pc_gamg_coarse_eq_limit 200 -fieldsplit_1_ksp_pc_mg_smoothup 1
      -fieldsplit_1_ksp_mg_levels_pc_sor_omega 1
      """);

  private static final String OUTER =
      "-ksp_type fgmres -ksp_rtol 1e-7 -pc_type fieldsplit -pc_fieldsplit_type schur\n";

  private final String options;

  GiaPreset(String options) {
    this.options = options;
  }

  String options() {
    return OUTER + options;
  }

  /** Returns the name that {@link Model#preset} takes. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  private static final class Paper {
    static final String INNER =
        """
        -pc_fieldsplit_schur_fact_type lower
        -fieldsplit_0_ksp_type gmres -fieldsplit_0_ksp_rtol 0.1
        -fieldsplit_1_pc_type ksp -fieldsplit_1_ksp_ksp_rtol 0.1
        """
            + amg("fieldsplit_1_ksp_");

    static String amg(String prefix) {
      return """
          -@pc_type gamg -@pc_gamg_threshold 0.001 -@pc_gamg_coarse_eq_limit 2000
          -@mg_levels_pc_sor_omega 1.3 -@pc_mg_smoothdown 1 -@pc_mg_smoothup 2
          """
          .replace("@", prefix);
    }
  }
}
