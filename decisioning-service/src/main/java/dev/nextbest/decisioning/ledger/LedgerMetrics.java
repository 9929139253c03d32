package dev.nextbest.decisioning.ledger;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.condition.FieldPath;
import dev.nextbest.decisioning.condition.Fields;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** The metrics that every tenant has: {@code metric.contacts}, and {@code metric.click_count} and so on for each outcome. */
public final class LedgerMetrics {
    private static final String CONTACTS = "contacts";
    private static final String COUNT = "count";

    private LedgerMetrics() {}

    /** Without its prefix only "contacts" is a metric, or a missing customer field such as child_count would read as 0. */
    public static boolean defines(FieldPath field) {
        boolean prefixed = field.source() == FieldPath.Source.METRIC;
        return field.inner().isEmpty()
                && (field.name().equals(CONTACTS)
                        ? prefixed || field.source() == FieldPath.Source.BARE
                        : prefixed && field.name().endsWith(COUNT));
    }

    /** Throws a 400 for a metric that does not exist. */
    public static void requireKnown(Stream<FieldPath> fields) {
        fields.filter(field -> field.source() == FieldPath.Source.METRIC && !defines(field))
                .findFirst()
                .ifPresent(field -> {
                    throw ApiException.badRequest(
                            "There is no metric %s. Use metric.contacts, or an outcome's key with _count, as in metric.click_count."
                                    .formatted(Text.quote(field.written())));
                });
    }

    /** @param names folded */
    public static Fields of(Set<String> names, Ledger ledger) {
        ObjectNode values = Json.object();
        names.forEach(name -> values.put(
                name,
                ledger.count(
                        Window.EVER,
                        tally -> name.equals(CONTACTS)
                                ? tally.contact()
                                : name.equals(Text.fold(tally.type()) + COUNT))));
        return Fields.of(values);
    }
}
