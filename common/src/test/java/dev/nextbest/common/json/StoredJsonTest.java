package dev.nextbest.common.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.text.Timestamps;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class StoredJsonTest {
    record Inner(String name, @Default("7") int size) {}

    record Outer(
            List<Inner> items,
            @Default("[]") List<String> tags,
            @Nullable Instant at) {}

    @Test
    void whatAnOlderReleaseLeftOutGetsItsDefaultAndWhatIsRequiredIsNamed() {
        assertThat(Binder.bindStored("{\"items\": [{\"name\": \"a\"}], \"tags\": null, \"new\": 1}", Outer.class))
                .isEqualTo(new Outer(List.of(new Inner("a", 7)), List.of(), null));
        assertThatThrownBy(() -> Binder.bindStored("{\"items\": [{\"size\": 1}], \"tags\": []}", Outer.class))
                .hasMessage("items[0].name is required.");
    }

    @Test
    void completeJsonTakesTheQuickWayAndKeepsItsTimes() {
        new Random(1)
                .longs(2000, -60_000_000_000_000L, 250_000_000_000_000L)
                .mapToObj(Instant::ofEpochMilli)
                .forEach(at -> {
                    Outer outer = new Outer(List.of(new Inner("a", 1)), List.of("t"), at);

                    assertThat(Instant.parse(Timestamps.format(at))).isEqualTo(at);
                    assertThat(Binder.readComplete(
                                    Json.MAPPER.writeValueAsBytes(outer), Json.MAPPER.constructType(Outer.class)))
                            .contains(outer);
                });
    }
}
