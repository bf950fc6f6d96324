package dev.esker.solvers.block;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.Method;
import dev.esker.solvers.StructuredOperator;
import dev.esker.solvers.distributed.internal.Ranks;
import dev.esker.solvers.internal.Operators;
import dev.esker.solvers.internal.Require;
import dev.esker.sparse.internal.Counts;
import dev.esker.sparse.internal.Diagonal;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A set of unknowns, with the method that solves for them. */
public final class Field {
  final Method method;
  private final Function<StructuredOperator, Selection> selector;

  private Field(Method method, Function<StructuredOperator, Selection> selector) {
    this.method = method;
    this.selector = selector;
  }

  /** Returns one or more of the operator's own fields, which keep their structure. */
  public static Field numbered(Method method, int... numbers) {
    Require.atLeast(1, numbers.length, "the number of fields in a group");
    int[] copy = numbers.clone();
    return new Field(method, operator -> Selection.ofFields(operator.structure(), copy));
  }

  /** Like {@link #numbered}, by name. */
  public static Field named(Method method, String... names) {
    List<String> wanted = List.of(names);
    return new Field(
        method,
        operator -> {
          List<String> known = operator.structure().fieldNames();
          if (!known.containsAll(wanted)) {
            throw new InvalidInputException(
                "the operator has the fields " + known + ", not " + wanted);
          }
          return numbered(method, wanted.stream().mapToInt(known::indexOf).toArray())
              .select(operator);
        });
  }

  /** Returns these unknowns, in this order. */
  public static Field of(Method method, int[] unknowns) {
    int[] copy = unknowns.clone();
    return new Field(method, _ -> new Selection(copy, 1));
  }

  /** Returns the unknowns {@code [from, to)}. */
  public static Field range(Method method, int from, int to) {
    return new Field(method, _ -> new Selection(IntStream.range(from, to).toArray(), 1));
  }

  /** Returns some components of each node, where a node has {@code stride} consecutive unknowns. */
  public static Field strided(Method method, int stride, int... components) {
    int[] own = components.clone();
    int count = Require.atLeast(1, own.length, "the number of components");
    Counts.positions(own, Require.atLeast(1, stride, "the stride"), "component");
    return new Field(
        method,
        operator -> {
          if (operator.rows() % stride != 0) {
            throw new InvalidInputException(
                "block size " + stride + " does not divide " + operator.rows() + " rows");
          }
          return new Selection(
              IntStream.range(0, operator.rows() / stride * count)
                  .map(k -> k / count * stride + own[k % count])
                  .toArray(),
              count);
        });
  }

  /**
   * Returns a saddle-point system's constraints: the unknowns whose diagonal is zero or missing or,
   * if there are none, those whose diagonal has the rarer sign.
   */
  public static Field constraints(Method method) {
    return new Field(
        method,
        operator -> {
          Selection found = byDiagonal(operator, true);
          if (!Ranks.of(operator).any(found.unknowns.length > 0)) {
            throw new InvalidInputException(
                "the diagonal has one sign and no zero, so no saddle point can be detected; give the fields");
          }
          return found;
        });
  }

  /** Returns the unknowns that {@link #constraints} leaves. */
  public static Field primary(Method method) {
    return new Field(method, operator -> byDiagonal(operator, false));
  }

  private static Selection byDiagonal(StructuredOperator operator, boolean wanted) {
    IntPredicate constraint =
        Operators.constraints(Diagonal.of(operator.diagonal()), Ranks.of(operator));
    return new Selection(
        IntStream.range(0, operator.rows()).filter(row -> constraint.test(row) == wanted).toArray(),
        1);
  }

  Selection select(StructuredOperator operator) {
    return selector.apply(operator);
  }
}
