package dev.nextbest.common.condition;

import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Holds when some object of a list passes a condition. A single object counts as a list of one. */
record AnyItem(FieldPath list, Criterion test, boolean passOnMissing) implements Criterion {
    private static final int MAX_EXPLAINED = 3;

    @Override
    public boolean holds(Facts facts) {
        return facts.get(list) == null ? passOnMissing : itemsIn(facts).anyMatch(test::holds);
    }

    @Override
    public String failure(Facts facts) {
        if (itemsIn(facts).findAny().isEmpty()) {
            return "%s is %s, but must have an item that passes"
                    .formatted(list.written(), Objects.toString(facts.get(list), "missing"));
        }
        String reasons = itemsIn(facts).limit(MAX_EXPLAINED).map(test::failure).collect(Collectors.joining(" | "));
        return "no item of %s passes (%s%s)"
                .formatted(list.written(), reasons, itemsIn(facts).count() > MAX_EXPLAINED ? " | ..." : "");
    }

    @Override
    public String match(Facts facts) {
        return itemsIn(facts)
                .filter(test::holds)
                .findFirst()
                .map(item -> "an item of %s passes (%s)".formatted(list.written(), test.match(item)))
                .orElse(list.written() + " is missing");
    }

    @Override
    public Stream<FieldPath> fields() {
        return Stream.concat(Stream.of(list), test.fields().filter(field -> field.source() != FieldPath.Source.ITEM));
    }

    @Override
    public Stream<Comparison> comparisons() {
        return test.comparisons()
                .map(inner -> inner.field().source() == FieldPath.Source.ITEM
                        ? new Comparison(
                                list.then(inner.field()),
                                inner.operator(),
                                inner.expected(),
                                inner.passOnMissing(),
                                inner.collation())
                        : inner);
    }

    private Stream<Facts> itemsIn(Facts facts) {
        return Stream.ofNullable(facts.get(list))
                .flatMap(value -> value.parts().stream())
                .map(item -> EmbeddedJson.in(item.json()))
                .filter(JsonNode::isObject)
                .map(item -> facts.within(FieldMap.of(item)));
    }
}
