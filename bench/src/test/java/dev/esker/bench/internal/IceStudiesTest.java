package dev.esker.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IceStudiesTest {
  @Test
  void deferredCompressionConvergesFastOnTheShelf() {
    List<Map<String, Object>> rows = IceStudies.tolerances(List.of(20), _ -> {}).rows();
    assertThat((int) rows.get(1).get("iterations"))
        .isLessThanOrEqualTo(20)
        .isLessThan((int) rows.get(5).get("iterations"));
    assertThat((int) rows.get(2).get("iterations")).isLessThanOrEqualTo(10);
    assertThat((double) rows.get(1).get("residual")).isLessThan(2e-12);
  }
}
