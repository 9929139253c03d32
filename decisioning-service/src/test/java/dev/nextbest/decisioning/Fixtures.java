package dev.nextbest.decisioning;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.catalog.flow.DecisionFlow;
import dev.nextbest.decisioning.catalog.flow.FlowConfig;
import dev.nextbest.decisioning.catalog.flow.FlowPublisher;
import java.time.Instant;
import java.time.ZoneOffset;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Builds catalogs and facts from JSON written with single quotes. */
public final class Fixtures {
    private static final JsonMapper SINGLE_QUOTES =
            Json.MAPPER.rebuild().enable(JsonReadFeature.ALLOW_SINGLE_QUOTES).build();

    private final CatalogEdit edit =
            new CatalogEdit(Catalog.empty(), new Caller(Identity.operator(), "test"), Instant.EPOCH);

    public static JsonNode json(String text) {
        return SINGLE_QUOTES.readTree(text);
    }

    public static <T> T bind(String text, Class<T> type) {
        return Binder.bindInput(json(text), type);
    }

    public static Facts customer(JsonNode profile) {
        return Facts.of(profile, Instant.EPOCH.atZone(ZoneOffset.UTC));
    }

    public String add(Class<? extends Spec> type, String fields) {
        return edit.create(bind(fields, type)).id();
    }

    /** Makes it the default flow. */
    public void publishFlow(String draftConfig) {
        Entity<DecisionFlow> flow =
                edit.create(bind("{'key': 'k', 'name': 'Flow', 'isDefault': true}", DecisionFlow.class));
        FlowPublisher.publish(edit, flow, bind(draftConfig, FlowConfig.class), "");
    }

    public Catalog catalog() {
        return edit.catalog();
    }
}
