package dev.nextbest.e2e.compatibility;

import dev.nextbest.common.json.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Finds what would break a program that was written against an earlier OpenAPI document. Additions are no breaks. */
final class BreakingChanges {
    private static final List<String> UPPER_BOUNDS = List.of("maximum", "maxLength", "maxItems");
    private static final List<String> LOWER_BOUNDS = List.of("minimum", "minLength", "minItems");

    private final JsonNode released;
    private final List<String> found = new ArrayList<>();
    private final Set<String> inputSchemas = new HashSet<>();
    private final Set<String> outputSchemas = new HashSet<>();

    private BreakingChanges(JsonNode released) {
        this.released = released;
        released.path("paths").findValues("requestBody").forEach(body -> collectSchemas(body, inputSchemas));
        released.path("paths").findValues("responses").forEach(replies -> collectSchemas(replies, outputSchemas));
    }

    /** A sentence for each break. */
    static List<String> between(JsonNode released, JsonNode current) {
        BreakingChanges changes = new BreakingChanges(released);
        changes.compareEach(
                "",
                released.path("paths"),
                current.path("paths"),
                (path, was, is) -> changes.compareEach(path, was, is, changes::compareOperation));
        changes.compareEach(
                "schema",
                released.at("/components/schemas"),
                current.at("/components/schemas"),
                changes::compareNamedSchema);
        return changes.found;
    }

    private interface Comparison {
        void compare(String place, JsonNode was, JsonNode is);
    }

    private void compareEach(String place, JsonNode was, JsonNode is, Comparison comparison) {
        was.forEachEntry((name, member) -> {
            String inner = (place + " " + name).strip();
            if (is.has(name)) {
                comparison.compare(inner, member, is.get(name));
            } else {
                found.add(inner + " is gone");
            }
        });
    }

    private void compareOperation(String place, JsonNode was, JsonNode is) {
        Stream.of("operationId", "x-role").forEach(name -> requireSame(place, name, was, is));
        compareParameters(place, byName(was.path("parameters")), byName(is.path("parameters")));
        if (is.at("/requestBody/required").asBoolean(false)
                && !was.at("/requestBody/required").asBoolean(false)) {
            found.add(place + " now requires a body");
        }
        compareContent(place + " body", was.path("requestBody"), is.path("requestBody"));
        compareEach(place, was.path("responses"), is.path("responses"), this::compareContent);
    }

    private void compareParameters(String place, JsonNode was, JsonNode is) {
        compareEach(
                place,
                was,
                is,
                (inner, before, after) -> compareSchema(inner, before.path("schema"), after.path("schema")));
        is.forEachEntry((name, parameter) -> {
            if (parameter.path("required").asBoolean(false)
                    && !was.path(name).path("required").asBoolean(false)) {
                found.add(place + " " + name + " is now required");
            }
        });
    }

    private void compareContent(String place, JsonNode was, JsonNode is) {
        compareEach(
                place,
                was.path("content"),
                is.path("content"),
                (inner, before, after) -> compareSchema(inner, before.path("schema"), after.path("schema")));
    }

    private void compareNamedSchema(String place, JsonNode was, JsonNode is) {
        String name = place.substring("schema ".length());
        if (inputSchemas.contains(name)) {
            missing(is.path("required"), was.path("required"))
                    .forEach(field -> found.add(place + " " + field + " is now required"));
        }
        if (outputSchemas.contains(name)) {
            // A field with a default may be left out of a request, and is still in every reply.
            missing(was.path("required"), is.path("required"))
                    .filter(field -> !is.path("properties").path(field).has("default"))
                    .forEach(field -> found.add(place + " " + field + " may now be absent"));
        }
        compareSchema(place, was, is);
    }

    private void compareSchema(String place, JsonNode was, JsonNode is) {
        requireSame(place, "$ref", was, is);
        missing(was.path("type"), is.path("type"))
                .forEach(type -> found.add(place + " is no longer of the type " + type));
        missing(was.path("enum"), is.path("enum")).forEach(value -> found.add(place + " has lost the value " + value));
        UPPER_BOUNDS.forEach(bound -> compareBound(place, bound, was, is, 1));
        LOWER_BOUNDS.forEach(bound -> compareBound(place, bound, was, is, -1));
        compareEach(place, was.path("properties"), is.path("properties"), this::compareSchema);
        for (String inner : List.of("/items", "/additionalProperties", "/anyOf/0")) {
            if (was.at(inner).isObject()) {
                compareSchema(place, was.at(inner), is.at(inner));
            }
        }
    }

    /** @param wider 1 if a higher bound allows more, and -1 if a lower one does */
    private void compareBound(String place, String bound, JsonNode was, JsonNode is, int wider) {
        if (is.has(bound)
                && (!was.has(bound)
                        || wider
                                        * is.get(bound)
                                                .decimalValue()
                                                .compareTo(was.get(bound).decimalValue())
                                < 0)) {
            found.add(place + " has a narrower " + bound);
        }
    }

    private void requireSame(String place, String name, JsonNode was, JsonNode is) {
        if (was.has(name) && !was.get(name).equals(is.get(name))) {
            found.add("%s has changed its %s from %s to %s".formatted(place, name, was.get(name), is.get(name)));
        }
    }

    private void collectSchemas(JsonNode node, Set<String> names) {
        for (JsonNode reference : node.findValues("$ref")) {
            if (names.add(reference.asString().replaceFirst(".*/", ""))) {
                collectSchemas(released.at(reference.asString().substring(1)), names);
            }
        }
    }

    private static JsonNode byName(JsonNode parameters) {
        ObjectNode named = Json.object();
        parameters.forEach(parameter -> named.set(
                parameter.path("in").asString() + " " + parameter.path("name").asString(), parameter));
        return named;
    }

    /** Each of the two is a list, one value, or absent. */
    private static Stream<String> missing(JsonNode wanted, JsonNode among) {
        List<String> present = values(among).toList();
        return values(wanted).filter(value -> !present.contains(value));
    }

    private static Stream<String> values(JsonNode node) {
        return (node.isValueNode() ? Stream.of(node) : node.valueStream()).map(value -> value.asString("null"));
    }
}
