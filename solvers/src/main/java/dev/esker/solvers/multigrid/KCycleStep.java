package dev.esker.solvers.multigrid;

import dev.esker.Vector;
import dev.esker.solvers.internal.OwnedResources;

/**
 * Combines two cycles on one level: the second is run on the residual that the first leaves. When
 * accelerated, the two step lengths make the residual orthogonal to both results, as two steps of
 * flexible CG do. Minimising the residual's norm in its place lets smooth errors stall.
 */
final class KCycleStep {
  private final Level level;
  private final Vector first;
  private final Vector firstImage;
  private final Vector image;
  private final Vector[] operands = new Vector[3];
  private final double[] products = new double[3];
  private double firstStep;
  private double firstEnergy;

  KCycleStep(Level level, OwnedResources owner) {
    this.level = level;
    first = owner.add(level.newVector());
    firstImage = owner.add(level.newVector());
    image = owner.add(level.newVector());
  }

  /** After the first cycle: keeps its result, and replaces the level's b by the residual. */
  void between(boolean accelerated) {
    first.copyFrom(level.x());
    level.apply(first, firstImage);
    firstStep = 1;
    if (accelerated) {
      measure(first, 2);
      firstEnergy = products[1];
      firstStep = firstEnergy == 0 ? 0 : products[0] / firstEnergy;
    }
    level.b().axpy(-firstStep, firstImage);
  }

  /** After the second cycle: leaves the combined result in the level's x. */
  void finish(boolean accelerated) {
    double secondStep = 1;
    if (accelerated) {
      level.apply(level.x(), image);
      double along = firstEnergy == 0 ? 0 : first.dot(image) / firstEnergy;
      measure(level.x(), 3);
      double energy = products[2] - along * products[1];
      // A second direction that repeats the first leaves only rounding error.
      secondStep = Math.abs(energy) > 1e-5 * Math.abs(products[2]) ? products[0] / energy : 0;
      firstStep -= along * secondStep;
    }
    level.x().axpby(firstStep, first, secondStep);
  }

  private void measure(Vector direction, int count) {
    operands[0] = level.b();
    operands[1] = firstImage;
    operands[2] = image;
    direction.dots(operands, count, products);
  }
}
