package dev.esker.solvers.auto;

import java.util.Locale;

/** A preconditioner that the automatic solver may choose, with the settings that it chooses too. */
sealed interface PreconditionerSpec {
  /** Adds the options that give this preconditioner. */
  void addTo(OptionList options);

  /** Those with no settings of their own. */
  enum Plain implements PreconditionerSpec {
    NONE,
    JACOBI,
    SOR,
    ILU,
    AMS,
    CHOLESKY,
    LU,
    HIERARCHICAL;

    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", name().toLowerCase(Locale.ROOT));
    }
  }

  /** AMG by pairwise aggregation, or else by smoothed aggregation. */
  record Amg(boolean pairwise) implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "gamg");
      if (pairwise) {
        options.add("pc_gamg_type", "pairwise");
      }
    }
  }

  /** Smoothed aggregation, with the rotations of an elastic body recovered from the matrix. */
  record ElasticAmg() implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "gamg");
      options.flag("pc_gamg_recover_rotations");
    }
  }

  record Ildl(double dropTolerance, int maxFill) implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "ildl");
      options.add("pc_ildl_drop_tolerance", OptionList.scientific(dropTolerance));
      options.add("pc_ildl_max_fill", maxFill);
    }
  }

  /** ILUT, after a matching has put large entries on the diagonal. */
  record Ilut(double dropTolerance, int extraEntries) implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "ilut");
      options.flag("pc_factor_matching");
      options.add("pc_ilut_drop_tolerance", OptionList.scientific(dropTolerance));
      options.add("pc_ilut_extra_entries", extraEntries);
    }
  }

  /** Restricted additive Schwarz, with a subdomain on each rank. */
  record Schwarz(PreconditionerSpec local) implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "asm");
      local.addTo(options.nested("sub_"));
    }
  }

  /**
   * Another preconditioner, which is told how many unknowns each node has, and whether they lie
   * apart.
   */
  record WithBlockSize(PreconditionerSpec inner, int blockSize, boolean byComponent)
      implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      inner.addTo(options);
      options.add("mat_block_size", blockSize);
      if (byComponent) {
        options.flag("mat_block_by_component");
      }
    }
  }

  /**
   * The upper triangular Schur factorisation of a saddle point.
   *
   * @param detectFields whether the fields are found from the diagonal, or are the operator's
   * @param diagonalSchur whether the complement is approximated by a diagonal, or by the default
   */
  record SchurSplit(
      boolean detectFields,
      boolean diagonalSchur,
      PreconditionerSpec primary,
      PreconditionerSpec constraints)
      implements PreconditionerSpec {
    @Override
    public void addTo(OptionList options) {
      options.add("pc_type", "fieldsplit");
      if (detectFields) {
        options.flag("pc_fieldsplit_detect_saddle_point");
      } else {
        options.add("pc_fieldsplit_type", "schur");
      }
      options.add("pc_fieldsplit_schur_fact_type", "upper");
      if (diagonalSchur) {
        options.add("pc_fieldsplit_schur_precondition", "diagonal");
      }
      primary.addTo(options.nested("fieldsplit_0_"));
      constraints.addTo(options.nested("fieldsplit_1_"));
    }
  }
}
