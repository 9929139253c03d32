package dev.nextbest.common.condition;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.nextbest.common.json.Restriction;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * A condition as users write it: either a comparison ({@code field}, {@code operator}, {@code value}) or a group
 * ({@code conditions}, {@code combinator}). An empty one always holds.
 *
 * @param value for the operator {@code any}, a condition on the fields of a list's objects
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Restriction
public record Condition(
        @JsonAlias("attribute") @Nullable String field,
        @Nullable Operator operator,
        @Nullable JsonNode value,
        @Nullable OnMissing onMissing,
        @Nullable List<Condition> conditions,
        @Nullable Combinator combinator,
        @Nullable Boolean negate,
        @Nullable Boolean ignoreCase,
        @Nullable CompareAs as) {

    /** What a comparison gives when the field has no value. */
    public enum OnMissing {
        FAIL,
        PASS
    }

    /** A reading of both values other than the plain one. */
    public enum CompareAs {
        VERSION
    }

    /** How a group's conditions combine. */
    public enum Combinator {
        @JsonProperty("AND")
        AND,
        @JsonProperty("OR")
        OR
    }

    public Condition {
        // Jackson gives a null node for an absent JsonNode.
        value = value == null || value.isNull() ? null : value;
    }

    /**
     * Throws a 400 for a condition that could never be evaluated as it was meant.
     *
     * @param path where the condition stands in the request, for the message
     */
    public Criterion compile(String path) {
        return compile(path, FieldPath.Source.BARE);
    }

    /** @param unprefixed where a field without a prefix is looked up */
    public Criterion compile(String path, FieldPath.Source unprefixed) {
        return new ConditionCompiler().compile(this, path, unprefixed);
    }

    public static Condition allOf(List<Condition> conditions) {
        return new Condition(null, null, null, null, conditions, null, null, null, null);
    }

    public static Condition comparing(
            String field, Operator operator, @Nullable JsonNode value, @Nullable OnMissing onMissing) {
        return new Condition(field, operator, value, onMissing, null, null, null, null, null);
    }

    /** With these ways to compare. */
    public Condition read(@Nullable Boolean ignoringCase, @Nullable CompareAs reading) {
        return new Condition(field, operator, value, onMissing, conditions, combinator, negate, ignoringCase, reading);
    }
}
