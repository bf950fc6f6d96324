package dev.esker.models;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The preset solvers of {@link Cavity} and {@link Convection}. */
enum FlowPreset {
  DIRECT,
  /** A triangular Schur factorisation, with multigrid and pressure convection-diffusion. */
  PCD,
  /** The same with the least-squares commutator. */
  LSC;

  private static final String EXACT = "-ksp_type preonly -pc_type lu\n";
  private static final String OUTER = "-ksp_type fgmres -ksp_rtol 1e-4\n";

  /** The cavity's velocities get LU in place of multigrid above this Reynolds number. */
  private static final double MULTIGRID_REYNOLDS = 200;

  static List<String> names() {
    return Stream.of(values()).map(FlowPreset::toString).toList();
  }

  String cavityOptions(double reynolds) {
    // With no upwinding, the smoother diverges on multigrid's coarse levels in a fast flow.
    return (this == DIRECT ? EXACT : OUTER + schurOptions())
        + (reynolds > MULTIGRID_REYNOLDS ? "-fieldsplit_0_pc_type lu" : "");
  }

  /** The iterative presets solve for the flow and then for the temperature, inside FGMRES. */
  String convectionOptions() {
    if (this == DIRECT) {
      return EXACT;
    }
    return OUTER
        + """
        -pc_type fieldsplit -pc_fieldsplit_0_fields 0,1 -pc_fieldsplit_1_fields 2
        -fieldsplit_1_ksp_type gmres -fieldsplit_1_ksp_rtol 1e-4
        -prefix_push fieldsplit_0_ -ksp_type gmres -ksp_rtol 1e-2
        """
        + schurOptions()
        + "-prefix_pop";
  }

  private String schurOptions() {
    return """
    -ksp_gmres_restart 200 -ksp_max_it 1000
    -pc_type fieldsplit -pc_fieldsplit_type schur -pc_fieldsplit_schur_fact_type upper
    -fieldsplit_0_pc_type mg -pc_fieldsplit_schur_precondition %s
    """
        .formatted(this);
  }

  /** Returns the name that {@link Model#preset} takes. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
