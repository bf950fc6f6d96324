package dev.esker.models;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.internal.Require;
import java.util.Random;

/** Equal spheres in the unit cube, for {@link Sinkers}. A radius lies between 0 and 0.5. */
public final class Inclusions {
  private static final int MOST = 2000;
  private static final int TRIES_EACH = 10_000;

  private final double[][] centres;
  private final double radius;

  private Inclusions(double[][] centres, double radius) {
    this.centres = centres;
    this.radius = radius;
  }

  /** Returns the benchmark's three spheres, whose radius there is 0.1. */
  public static Inclusions three(double radius) {
    return new Inclusions(
        new double[][] {{0.30, 0.35, 0.70}, {0.68, 0.40, 0.45}, {0.45, 0.72, 0.30}},
        checked(radius));
  }

  /** Returns one sphere in the middle. */
  public static Inclusions central(double radius) {
    return new Inclusions(new double[][] {{0.5, 0.5, 0.5}}, checked(radius));
  }

  /**
   * Places up to 2,000 spheres at random, clear of one another and of the walls. The same seed
   * gives the same places.
   */
  public static Inclusions random(int count, double radius, long seed) {
    if (count < 0 || count > MOST) {
      throw new InvalidInputException(
          "the number of inclusions must be from 0 to " + MOST + ", not " + count);
    }
    var random = new Random(seed);
    double[][] centres = new double[count][];
    for (int placed = 0, tries = 0; placed < count; tries++) {
      if (tries == TRIES_EACH) {
        throw new InvalidInputException(
            "only "
                + placed
                + " inclusions of radius "
                + radius
                + " found room; use fewer or smaller ones");
      }
      double[] centre =
          random.doubles(3).map(u -> checked(radius) + u * (1 - 2 * radius)).toArray();
      if (!isNear(centres, placed, centre, 2 * radius)) {
        centres[placed++] = centre;
        tries = -1;
      }
    }
    return new Inclusions(centres, checked(radius));
  }

  private static double checked(double radius) {
    return Require.between(0, 0.5, radius, "the radius");
  }

  /** Returns the number of spheres. */
  public int count() {
    return centres.length;
  }

  boolean contain(double[] point) {
    return isNear(centres, centres.length, point, radius);
  }

  private static boolean isNear(double[][] centres, int count, double[] point, double distance) {
    for (int i = 0; i < count; i++) {
      double x = point[0] - centres[i][0];
      double y = point[1] - centres[i][1];
      double z = point[2] - centres[i][2];
      if (x * x + y * y + z * z < distance * distance) {
        return true;
      }
    }
    return false;
  }
}
