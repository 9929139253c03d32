package dev.nextbest.decisioning.catalog.offering.creative;

/** The language of a creative's content, where it has more than placeholders. */
public enum TemplateEngine {
    LIQUID
}
