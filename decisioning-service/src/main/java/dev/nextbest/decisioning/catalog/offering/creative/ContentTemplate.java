package dev.nextbest.decisioning.catalog.offering.creative;

import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.condition.FieldPath;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** A creative's content, parsed. A value is inserted once and never read as a template itself. */
public interface ContentTemplate {
    /**
     * @param personalization each variable's value, not escaped
     * @param error why the content is empty
     */
    record Rendered(
            ObjectNode content,
            ObjectNode personalization,
            @Nullable String error) {}

    /** Throws a 400 for content that cannot be parsed, and for a source that names no field. */
    static ContentTemplate of(Creative creative) {
        return ParsedCreatives.of(creative);
    }

    /** @param computed values from the decision flow, which win over fields of the same name */
    Rendered render(Facts facts, ObjectNode computed);

    /** The fields that the content names, without its own variables and these computed values. */
    Stream<FieldPath> fieldsBeside(Set<String> computed);

    /** What looks like a template, but would go out as it is. */
    List<String> syntaxWarnings();

    /** Throws a 400 if it breaks a limit even without data. */
    default void checkLimits() {}
}
