package dev.nextbest.decisioning.catalog.offering.creative;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;

/** Every change to a catalog makes a new snapshot, in which most creatives are the same objects as before. */
final class ParsedCreatives {
    /** Weak keys are compared by identity, and an entry goes with the last catalog that holds its creative. */
    private static final LoadingCache<Creative, ContentTemplate> TEMPLATES = Caffeine.newBuilder()
            .weakKeys()
            .build(creative ->
                    creative.templateEngine() == null ? new PlaceholderContent(creative) : new LiquidContent(creative));

    private ParsedCreatives() {}

    static ContentTemplate of(Creative creative) {
        return TEMPLATES.get(creative);
    }
}
