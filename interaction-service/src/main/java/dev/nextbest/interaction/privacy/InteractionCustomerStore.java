package dev.nextbest.interaction.privacy;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerData;
import dev.nextbest.common.privacy.CustomerStore;
import dev.nextbest.common.privacy.CustomerTable;
import dev.nextbest.interaction.history.Decisions;
import dev.nextbest.interaction.history.History;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.seal.Sealer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The daily sums name nobody, and stay. */
@Component
class InteractionCustomerStore implements CustomerStore {
    /** A letter may be no valid JSON or UTF-8, so its bytes are searched. */
    private static final String DEAD_LETTERS =
            "dead_letter where tenant_id = :tenant and encode(payload, 'escape') ~ :customer";

    private final List<CustomerData> kinds;

    InteractionCustomerStore(DatabaseClient database, History history, Sealer sealer, Decisions decisions) {
        this.kinds = List.of(
                new Interactions(history, sealer, decisions),
                new CustomerTable(
                        database,
                        "conversions",
                        CustomerTable.rowsOf("conversion"),
                        "conversion_id as \"conversionId\", nullif(model, '') as model, value, occurred_at as \"occurredAt\"",
                        "conversion_id, conversion.model"),
                new CustomerTable(
                        database,
                        "deadLetters",
                        DEAD_LETTERS,
                        "id, reason, translate(encode(payload, 'base64'), E'\\n', '') as \"payloadBase64\", received_at as \"receivedAt\"",
                        "position",
                        InteractionCustomerStore::namingPattern));
    }

    @Override
    public List<CustomerData> kinds() {
        return kinds;
    }

    /** Matches "customerId" with this id as a string or a number, in any spelling that JSON allows for it. */
    private static String namingPattern(String customerId) {
        String id = customerId
                .codePoints()
                .mapToObj(InteractionCustomerStore::spellings)
                .collect(Collectors.joining());
        return "\"customerId\"\\s*:\\s*(?:\" *" + id + " *\"|" + id + "[\\s,}])";
    }

    /** PostgreSQL shows a byte beyond ASCII as a backslash and three octal digits, and doubles a real backslash. */
    private static String spellings(int codePoint) {
        String character = Character.toString(codePoint);
        StringBuilder plain = new StringBuilder();
        for (byte code : character.getBytes(UTF_8)) {
            plain.append(
                    code < 0
                            ? "\\\\" + Integer.toOctalString(code & 0xff)
                            : "\\u" + HexFormat.of().toHexDigits((char) code));
        }
        String escaped = character
                .chars()
                .mapToObj(unit -> "\\\\\\\\u"
                        + HexFormat.of()
                                .toHexDigits((char) unit)
                                .chars()
                                .mapToObj(digit -> "[" + (char) digit + Character.toUpperCase((char) digit) + "]")
                                .collect(Collectors.joining()))
                .collect(Collectors.joining());
        return "(?:" + ("\"\\/".contains(character) ? "\\\\{0,3}" : "") + plain + "|" + escaped + ")";
    }

    private record Interactions(History history, Sealer sealer, Decisions decisions) implements CustomerData {
        @Override
        public String name() {
            return "interactions";
        }

        @Override
        public Flux<Interaction> read(Customer customer, long offset, int limit) {
            return history.allOf(customer, offset, limit);
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return sealer.erase(customer).doOnNext(rows -> decisions.forget(customer));
        }
    }
}
