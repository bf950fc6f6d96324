package dev.esker.solvers;

import java.util.AbstractList;
import java.util.List;
import java.util.RandomAccess;

/**
 * A result's immutable history, which also carries its {@link Accuracy}. A sixth component of
 * {@link SolveResult} would break every program that takes the record apart with a pattern.
 */
final class ResultHistory extends AbstractList<Double> implements RandomAccess {
  final Accuracy accuracy;
  private final List<Double> residuals;

  ResultHistory(List<Double> residuals, Accuracy accuracy) {
    this.residuals = List.copyOf(residuals);
    this.accuracy = accuracy;
  }

  @Override
  public Double get(int index) {
    return residuals.get(index);
  }

  @Override
  public int size() {
    return residuals.size();
  }
}
