package dev.nextbest.common.condition;

import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import java.time.Instant;
import java.time.ZoneOffset;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Builds conditions and facts from JSON written with single quotes. */
final class ConditionFixtures {
    private static final JsonMapper SINGLE_QUOTES =
            Json.MAPPER.rebuild().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

    private ConditionFixtures() {}

    static JsonNode json(String text) {
        return SINGLE_QUOTES.readTree(text);
    }

    static <T> T bind(String text, Class<T> type) {
        return Binder.bindInput(json(text), type);
    }

    static Facts customer(JsonNode profile) {
        return Facts.of(profile, Instant.EPOCH.atZone(ZoneOffset.UTC));
    }
}
