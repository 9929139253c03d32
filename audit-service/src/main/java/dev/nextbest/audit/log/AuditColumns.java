package dev.nextbest.audit.log;

import dev.nextbest.audit.chain.AuditEntry;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.web.Csv;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.node.ObjectNode;

/** The CSV form of an entry: every field, and what an AI call used, from its metadata. */
final class AuditColumns {

    static final List<Csv.Column<ObjectNode>> ALL = Stream.of(
                    RecordField.allOf(AuditEntry.class).keySet().stream().map(name -> column(name, "/" + name)),
                    Stream.of("model", "inputTokens", "outputTokens", "totalTokens", "costCents")
                            .map(name -> column(name, "/metadata/" + name)),
                    Stream.of("prevHash", "integrityHash").map(name -> column(name, "/" + name)))
            .flatMap(Function.identity())
            .toList();

    private AuditColumns() {}

    private static Csv.Column<ObjectNode> column(String heading, String path) {
        JsonPointer pointer = JsonPointer.compile(path);
        return new Csv.Column<>(heading, entry -> Csv.cellOf(entry.at(pointer)));
    }
}
