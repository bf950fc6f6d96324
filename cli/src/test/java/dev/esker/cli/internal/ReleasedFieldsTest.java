package dev.esker.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Checks that the comparison of JSON fields fails when it should. */
@Tag("host")
@NullMarked
class ReleasedFieldsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a integer | {"a":1,"added":2} | {"renamed":1}
          a integer | {"a":1} | {"a":1.5}
          a number | {"a":1.5} | {"a":"1.5"}
          a boolean | {"a":false} | {"a":0}
          a "x" | {"a":"x"} | {"a":"y"}
          a.b string | {"a":{"b":""}} | {"a":{"b":null}}
          a[] string | {"a":[""]} | {"a":[]}
          a[] string | {"a":[""]} | {"a":{"b":""}}
          a[].b integer | {"a":[{"b":1},{"b":2}]} | {"a":[{"b":1},{}]}
          a[?].b integer | {"a":[{},{"b":2}]} | {"a":[{},{}]}
          a[c=true].b integer | {"a":[{"c":true,"b":1},{"c":false}]} | {"a":[{"c":true}]}
          """)
  void tellsAKeptFieldFromALostOne(String field, String kept, String lost) throws IOException {
    var fields = new ReleasedFields(List.of("group:", field));
    var json = new ObjectMapper();
    assertThat(fields.missing(json.readTree(kept), "group")).isEmpty();
    assertThat(fields.missing(json.readTree(lost), "group")).containsExactly(field);
  }
}
