package dev.esker.io.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecimalsTest {
  @Test
  void roundsAsTheJdkDoes() {
    var random = new Random(1);
    for (int trial = 0; trial < 50_000; trial++) {
      var text = new StringBuilder();
      random.ints(random.nextInt(1, 25), 0, 10).forEach(text::append);
      text.insert(random.nextInt(text.length() + 1), '.').insert(0, trial % 3 == 0 ? "-" : "");
      text.append("eEdD".charAt(random.nextInt(4)));
      text.append(trial % 2 == 0 ? random.nextInt(-30, 30) : random.nextInt(-340, 320));
      assertAgrees(text.toString());
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-0",
        "9007199254740993",
        "9007199254740993.00000000000000000000000001",
        "2.4703282292062328e-324",
        "2.2250738585072011e-308",
        "1.7976931348623158e308",
        "1e23",
        "1e-4294967296",
        "1e4294967296"
      })
  void roundsEdgeCases(String text) {
    assertAgrees(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "", "-", ".", "e5", "1e", "1e+", "1d", "1f", "0x10", "1.2.3", "1-2", "12-100", "5%"
      })
  void refusesWhatIsNoDecimal(String text) {
    assertThat(Decimals.parseUnusual(text)).isNaN();
  }

  private static void assertAgrees(String text) {
    double expected = Double.parseDouble(text.replaceAll("[dD]", "e"));
    assertThat(Double.doubleToLongBits(Decimals.parseUnusual(text)))
        .as(text)
        .isEqualTo(Double.doubleToLongBits(expected));
  }
}
