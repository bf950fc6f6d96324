package dev.esker.testing;

import static dev.esker.testing.TestMatrices.randomVector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.esker.LocalVector;
import dev.esker.Vector;
import dev.esker.backend.Backends;
import dev.esker.backend.Indices;
import dev.esker.backend.Precision;
import dev.esker.error.InsufficientMemoryException;
import dev.esker.error.InvalidInputException;
import dev.esker.sparse.internal.Noise;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every back end's vector operations must do, against plain loops. */
public abstract class VectorContract extends Fixture {
  static Stream<Arguments> sizes() {
    return Stream.of(Precision.values())
        .flatMap(
            precision ->
                IntStream.of(0, 1, 3, 17, 257, 1025, 40_003)
                    .mapToObj(size -> Arguments.of(precision, size)));
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void newVectorsAreZeroEvenInReusedMemory(Precision precision, int size) {
    poisoned(size, precision).close();
    LocalVector fresh = closeLater(LocalVector.zeros(size, precision, backend));
    assertThat(fresh.toArray()).isEqualTo(new double[size]);
    fresh.fill(2.5);
    assertThat(Arrays.stream(fresh.toArray()).filter(value -> value == 2.5).count())
        .isEqualTo(size);
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void movingKeepsEveryBit(Precision precision, int size) {
    LocalVector vector = closeLater(LocalVector.zeros(size, precision, Backends.host()));
    vector.setAll(randomVector(size, 1));
    double[] before = vector.toArray();
    vector.moveTo(backend);
    assertThat(vector.backend()).isSameAs(backend);
    vector.moveToHost();
    assertThat(vector.toArray()).isEqualTo(before);
    assertClose(vector, randomVector(size, 1));
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void combinesAndReducesAnyNumberOfVectors(Precision precision, int size) {
    double[][] values =
        IntStream.range(0, 19).mapToObj(k -> randomVector(size, k)).toArray(double[][]::new);
    Vector[] x = Stream.of(values).map(v -> vector(v, precision)).toArray(Vector[]::new);
    double[] alpha = randomVector(x.length, 99);
    for (int count : new int[] {0, 1, 2, 8, 9, 19}) {
      double beta = count % 2 == 0 ? -0.5 : 0;
      double[] start = randomVector(size, 50);
      double[] expected = new double[size];
      Arrays.setAll(
          expected,
          i ->
              beta * start[i]
                  + IntStream.range(0, count).mapToDouble(k -> alpha[k] * values[k][i]).sum());
      LocalVector plain = beta == 0 ? poisoned(size, precision) : vector(start, precision);
      LocalVector fused = beta == 0 ? poisoned(size, precision) : vector(start, precision);
      plain.combine(alpha, x, count, beta);
      double norm = fused.combineAndNorm(alpha, x, count, beta);
      assertClose(plain, expected);
      assertClose(fused, expected);
      double length = Math.sqrt(dot(expected, expected));
      assertThat(norm).isCloseTo(length, within(tolerance(precision) * length));
      double[] dots = new double[count];
      fused.dots(x, count, dots);
      for (int k = 0; k < count; k++) {
        assertThat(dots[k])
            .isCloseTo(
                dot(values[k], expected), within(tolerance(precision) * length * Math.sqrt(size)));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void scalesAndMultipliesEntries(Precision precision, int size) {
    double[] d = randomVector(size, 1);
    double[] x = randomVector(size, 2);
    LocalVector y = poisoned(size, precision);
    y.scale(0);
    y.axpy(2, vector(x, precision));
    y.multiplyEntries(vector(d, precision), y);
    y.scale(-3);
    assertClose(y, IntStream.range(0, size).mapToDouble(i -> -6 * d[i] * x[i]).toArray());
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void dividesAddsMagnitudesAndMultipliesByNoise(Precision precision, int size) {
    double[] x = IntStream.range(0, size).mapToDouble(i -> i % 3 - 1).toArray();
    double[] d = IntStream.range(0, size).mapToDouble(i -> x[i] == 0 ? 0 : 2 + i % 5).toArray();
    LocalVector y = poisoned(size, precision);
    var input = LocalVector.bufferOf(vector(x, precision), "test", backend, size, precision);
    var output = LocalVector.bufferOf(y, "test", backend, size, precision);
    backend.divideEntries(
        input,
        LocalVector.bufferOf(vector(d, precision), "test", backend, size, precision),
        output);
    backend.addMagnitudes(3, input, output);
    assertClose(
        y, IntStream.range(0, size).mapToDouble(i -> x[i] == 0 ? 0 : x[i] / d[i] + 3).toArray());
    backend.multiplyByNoise(2, input, output);
    assertClose(y, IntStream.range(0, size).mapToDouble(i -> Noise.at(2, i) * x[i]).toArray());
  }

  @ParameterizedTest
  @MethodSource("sizes")
  void convertsGathersAndScattersBetweenPrecisions(Precision precision, int size) {
    int[] at = Arrays.copyOf(TestMatrices.shuffled(size, 3), (size + 1) / 2);
    Indices indices = backend.store(at);
    for (Precision other : Precision.values()) {
      // Single precision holds these values exactly.
      double[] x =
          Arrays.stream(randomVector(size, 4)).map(value -> Math.rint(1000 * value)).toArray();
      LocalVector source = vector(x, other);
      LocalVector whole = poisoned(size, precision);
      whole.convertFrom(0.5, source);
      double[] expected = Arrays.stream(x).map(value -> value / 2).toArray();
      assertClose(whole, expected);
      LocalVector part = poisoned(at.length, precision);
      backend.gather(2, buffer(source), indices, buffer(part));
      assertClose(part, IntStream.of(at).mapToDouble(i -> 2 * x[i]).toArray());
      backend.scatter(4, buffer(part), indices, buffer(source));
      IntStream.of(at).forEach(i -> x[i] *= 8);
      assertClose(source, x);
    }
    indices.release();
  }

  @Test
  void conversionScalesBeforeItRounds() {
    LocalVector narrow = poisoned(2, Precision.FLOAT);
    narrow.convertFrom(1e-100, vector(new double[] {1e100, -2e100}));
    assertClose(narrow, new double[] {1, -2});
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-300, 1e-170, 1e170, 1e300})
  void normSurvivesSquaresOutOfRange(double scale) {
    assertThat(vector(new double[] {3 * scale, 4 * scale}).norm() / scale)
        .isCloseTo(5, within(1e-14));
  }

  @Test
  void nanReachesTheNorm() {
    assertThat(vector(new double[] {1, Double.NaN, 2}).norm()).isNaN();
  }

  @Test
  void reductionsRepeatToTheBitFromSeveralThreads() {
    LocalVector x = vector(randomVector(100_001, 1));
    LocalVector y = vector(randomVector(100_001, 2));
    assertThat(IntStream.range(0, 12).parallel().mapToDouble(_ -> x.dot(y)).distinct().count())
        .isEqualTo(1);
  }

  @Test
  void misuseGetsAClearError() {
    LocalVector x = vector(new double[3]);
    assertThatThrownBy(() -> x.axpy(1, vector(new double[4]))).hasMessageContaining("4 entries");
    assertThatThrownBy(() -> x.axpy(1, x)).hasMessageContaining("same vector");
    assertThatThrownBy(() -> x.dot(vector(new double[3], Precision.FLOAT)))
        .hasMessageContaining("FLOAT");
    assertThatThrownBy(() -> x.setAll(new double[2])).hasMessageContaining("2 values");
    x.close();
    x.close();
    assertThatThrownBy(x::norm)
        .isInstanceOf(InvalidInputException.class)
        .hasMessageContaining("closed");
  }

  @Test
  void runningOutOfMemoryIsATypedErrorWithTheSize() {
    LocalVector earlier = vector(new double[] {3, 4});
    assertThatThrownBy(() -> LocalVector.zeros(2_000_000_000, Precision.DOUBLE, backend))
        .isInstanceOf(InsufficientMemoryException.class)
        .hasMessageContaining("16,000,000,000 bytes");
    assertThat(earlier.norm()).isEqualTo(5);
  }

  private static double dot(double[] x, double[] y) {
    return IntStream.range(0, x.length).mapToDouble(i -> x[i] * y[i]).sum();
  }
}
