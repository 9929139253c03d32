package dev.nextbest.common.catalog;

import java.util.List;
import reactor.core.publisher.Mono;

/** Finds what is doubtful about an entity by looking at stored data. That takes queries, so it is done for one entity, not for a list. */
public interface EntityReviewer {
    Mono<List<String>> warningsAbout(Entity<?> entity, Catalog catalog);
}
