package dev.nextbest.bench.support;

import dev.nextbest.common.catalog.Spec;
import tools.jackson.databind.node.ObjectNode;

/** Stores an entity, through the API or in memory, and returns its id. */
public interface CatalogWriter {
    String create(Class<? extends Spec> type, String collection, ObjectNode fields);
}
