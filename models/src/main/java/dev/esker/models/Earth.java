package dev.esker.models;

import dev.esker.error.InvalidInputException;
import dev.esker.solvers.internal.Require;
import dev.esker.solvers.internal.SmallText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * An Earth model: layers of Maxwell material, from the surface down to the 4,000 km at which {@link
 * Gia} ends. The last layer reaches that depth, wherever it is said to end. Materials are sampled
 * at Gauss points, so the mesh must resolve the thinnest layer. It is immutable.
 */
public final class Earth {
  /** One layer, in the units of {@link #topLayer}. */
  record Layer(
      double bottomKilometres,
      double youngsModulus,
      double poissonRatio,
      double density,
      double viscosity) {
    Layer {
      Require.between(0, 1e5, bottomKilometres, "the depth in km");
      Require.between(1e6, 1e15, youngsModulus, "Young's modulus in Pa");
      Require.between(100, 1e5, density, "the density in kg/m^3");
      if (!(poissonRatio > 0 && poissonRatio <= 0.5)) {
        throw new InvalidInputException(
            "Poisson's ratio must be above 0 and at most 0.5, not " + poissonRatio);
      }
      if (!(viscosity >= 1e12)) {
        throw new InvalidInputException(
            "the viscosity must be at least 1e12 Pa s, not " + viscosity);
      }
    }

    double shearModulus() {
      return youngsModulus / (2 * (1 + poissonRatio));
    }

    /** Returns mu / lambda, in a form that is finite for an incompressible layer. */
    double compressibility() {
      return (1 - 2 * poissonRatio) / (2 * poissonRatio);
    }
  }

  /** A # starts a comment, except in a spreadsheet's error value such as #N/A, which is refused. */
  private static final String COMMENT = "#(?!N/A|NAME\\?|[A-Z/0]+!).*";

  private static final int MOST_LAYERS = 32;
  private static final int MAX_FILE_BYTES = 1 << 20;

  private final List<Layer> layers;

  private Earth(List<Layer> layers) {
    this.layers = layers;
  }

  /**
   * Returns the benchmark's Earth, with E = 4e11 Pa, a density of 3300 kg/m^3, and this Poisson's
   * ratio and viscosity in Pa s.
   */
  public static Earth uniform(double poissonRatio, double viscosity) {
    return of(List.of(new Layer(4000, 4e11, poissonRatio, 3300, viscosity)));
  }

  /**
   * Returns an Earth of one layer, to which {@link #layerBelow} adds more.
   *
   * @param bottomKilometres the depth at which the layer ends
   * @param youngsModulus in Pa
   * @param poissonRatio above 0 and at most 0.5
   * @param density in kg/m^3
   * @param viscosity in Pa s; infinite for an elastic layer
   */
  public static Earth topLayer(
      double bottomKilometres,
      double youngsModulus,
      double poissonRatio,
      double density,
      double viscosity) {
    return of(
        List.of(new Layer(bottomKilometres, youngsModulus, poissonRatio, density, viscosity)));
  }

  /**
   * Returns this Earth with one more layer under its last, up to 32 in all. The arguments are those
   * of {@link #topLayer}.
   */
  public Earth layerBelow(
      double bottomKilometres,
      double youngsModulus,
      double poissonRatio,
      double density,
      double viscosity) {
    List<Layer> more = new ArrayList<>(layers);
    more.add(new Layer(bottomKilometres, youngsModulus, poissonRatio, density, viscosity));
    return of(more);
  }

  private static Earth of(List<Layer> layers) {
    Require.within(1, MOST_LAYERS, layers.size(), "the number of layers");
    for (int i = 1; i < layers.size(); i++) {
      if (layers.get(i).bottomKilometres <= layers.get(i - 1).bottomKilometres) {
        throw new InvalidInputException("each layer must end below the one before it");
      }
    }
    return new Earth(List.copyOf(layers));
  }

  /**
   * Reads a line for each layer, with its five numbers in the order of {@link #topLayer}, and
   * {@code inf} for an infinite viscosity. Blanks, commas or semicolons separate them. There may be
   * headings, and comments from a {@code #}.
   */
  public static Earth read(Path file) {
    List<String> lines = SmallText.lines(file, MAX_FILE_BYTES, "an Earth model");
    List<Layer> layers = new ArrayList<>();

    for (int number = 1; number <= lines.size(); number++) {
      String line =
          lines
              .get(number - 1)
              .replaceAll(COMMENT + "|[\"\u001a]", "")
              .replaceAll("\\h", " ")
              .replaceAll("[\\s;,]+$", "")
              .strip();
      if (line.isEmpty()) {
        continue;
      }
      List<String> words = words(line);
      try {
        if (!layers.isEmpty() || words.stream().anyMatch(SmallText::isNumber)) {
          layers.add(layer(words));
          var _ = of(layers);
        }
      } catch (InvalidInputException e) {
        throw new InvalidInputException(file + ", line " + number + ": " + e.getMessage(), e);
      }
    }
    if (layers.isEmpty()) {
      throw new InvalidInputException(file + ": an Earth model needs at least one layer");
    }
    return of(layers);
  }

  /** A comma is a decimal mark if the numbers are separated by semicolons, or by blanks only. */
  private static List<String> words(String line) {
    boolean decimalCommas =
        line.contains(";")
            || (line.split(" +", -1).length == 5 && !line.contains(", ") && !line.contains(" ,"));
    return List.of((decimalCommas ? line.replace(',', '.') : line).split(" *[;,] *| +", -1));
  }

  private static Layer layer(List<String> words) {
    if (words.size() != 5) {
      throw new InvalidInputException(
          "expected 5 numbers (depth in km, Young's modulus, Poisson's ratio, density, viscosity), not "
              + words.size());
    }
    double[] numbers = new double[5];
    for (int i = 0; i < 5; i++) {
      String word = words.get(i);
      if (!SmallText.isNumber(word) && !(i == 4 && word.matches("(?i)inf(inity)?"))) {
        throw new InvalidInputException("field " + (i + 1) + " is not a number");
      }
      numbers[i] = SmallText.isNumber(word) ? SmallText.number(word) : Double.POSITIVE_INFINITY;
    }
    return new Layer(numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]);
  }

  List<Layer> layers() {
    return layers;
  }

  Layer at(double depthKilometres) {
    for (Layer layer : layers) {
      if (depthKilometres < layer.bottomKilometres) {
        return layer;
      }
    }
    return layers.getLast();
  }
}
