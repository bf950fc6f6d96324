package dev.esker.models.internal.problems;

import dev.esker.models.internal.Owned;
import dev.esker.models.internal.Space;
import dev.esker.solvers.Auxiliary;
import dev.esker.solvers.Structure;
import dev.esker.solvers.distributed.internal.NodeData;
import dev.esker.sparse.Csr;
import java.util.EnumSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * One rank's rows of a linear system, whose unknowns are numbered rank by rank. Its arrays must not
 * be changed.
 */
public final class ProblemPart {
  private final Csr rows;
  private final double[] rightHandSide;
  private final Structure structure;
  private final int[] unknowns;

  ProblemPart(Csr rows, double[] rightHandSide, Structure structure, int[] unknowns) {
    this.rows = rows;
    this.rightHandSide = rightHandSide;
    this.structure = structure;
    this.unknowns = unknowns;
  }

  /** Keeps the own rows of a problem on a window of a mesh, which has a field in each space. */
  static ProblemPart of(Problem window, Space... spaces) {
    var owned = new Owned(spaces);
    Structure whole = window.structure();
    Structure structure = Structure.none();
    for (int field = 0; field < spaces.length; field++) {
      var inField = new Owned(spaces[field]);
      int[] own = inField.inWindow();
      Structure given = whole.select(field);
      Structure part = NodeData.on(given, spaces[field].size(), own);
      for (Auxiliary kind : EnumSet.complementOf(EnumSet.of(Auxiliary.COARSE))) {
        Supplier<Csr> source = given.auxiliary(kind).orElse(null);
        part =
            source == null
                ? part
                : part.withAuxiliary(kind, () -> inField.rowsOf(source.get(), inField));
      }
      part = given.prolongations().map(part::withProlongations).orElse(part);
      structure = structure.withField(whole.fieldNames().get(field), own.length, part);
    }
    double[] load = window.rightHandSide();
    return new ProblemPart(
        owned.rowsOf(window.matrix(), owned),
        IntStream.of(owned.inWindow()).mapToDouble(row -> load[row]).toArray(),
        structure,
        owned.inWhole());
  }

  /** Returns the rows, with global columns. */
  public Csr rows() {
    return rows;
  }

  public double[] rightHandSide() {
    return rightHandSide;
  }

  /** Returns the structure of these rows, in the form that a global matrix takes. */
  public Structure structure() {
    return structure;
  }

  /** Returns the number that each row has when one process holds the problem. */
  public int[] unknowns() {
    return unknowns;
  }
}
