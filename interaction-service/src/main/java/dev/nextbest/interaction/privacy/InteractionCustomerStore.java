package dev.nextbest.interaction.privacy;

import dev.nextbest.common.event.VisitorMerged;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerData;
import dev.nextbest.common.privacy.CustomerStore;
import dev.nextbest.common.privacy.CustomerTable;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.interaction.event.EventStore;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import dev.nextbest.interaction.history.decision.DecisionConsumer;
import dev.nextbest.interaction.history.seal.Sealer;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** The daily sums name nobody, and stay. */
@Component
class InteractionCustomerStore implements CustomerStore {

    private final List<CustomerData> kinds;
    private final DatabaseClient database;
    private final ErasedCustomers erased;

    InteractionCustomerStore(
            DatabaseClient database,
            InteractionStore history,
            Sealer sealer,
            DecisionConsumer decisions,
            EventStore events,
            ErasedCustomers erased) {
        this.database = database;
        this.erased = erased;
        this.kinds = List.of(
                new Interactions(history, sealer, decisions),
                new CustomerTable(
                        database,
                        "conversions",
                        CustomerTable.rowsOf("conversion"),
                        "conversion_id as \"conversionId\", nullif(model, '') as model, value, occurred_at as \"occurredAt\"",
                        "conversion_id, conversion.model"),
                events,
                new DeadLetters(database));
    }

    @Override
    public List<CustomerData> kinds() {
        return kinds;
    }

    /** The merges go last, since the visitors' records are found through them. Decisioning exports and counts them. */
    @Override
    public Mono<Void> finishErasure(Customer customer) {
        return VisitorMerges.erase(database, erased, customer).then();
    }

    /** Those that name the customer, or a visitor who was merged into them. */
    private record DeadLetters(DatabaseClient database) implements CustomerData {
        @Override
        public String name() {
            return "deadLetters";
        }

        @Override
        public Flux<JsonNode> read(Customer customer, long offset, int limit) {
            return naming(customer).flatMapMany(letters -> letters.read(customer, offset, limit));
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return naming(customer).flatMap(letters -> letters.erase(customer));
        }

        private Mono<CustomerTable> naming(Customer customer) {
            return VisitorMerges.into(customer)
                    .on(database)
                    .map(merges -> new CustomerTable(
                            database,
                            name(),
                            "dead_letter where tenant_id = :tenant and encode(payload, 'escape') ~ any(string_to_array(:customer, E'\\n'))",
                            "id, reason, translate(encode(payload, 'base64'), E'\\n', '') as \"payloadBase64\", received_at as \"receivedAt\"",
                            "position",
                            id -> Stream.concat(Stream.of(id), merges.stream().map(VisitorMerged::visitorKey))
                                    .map(DeadLetterMatcher::naming)
                                    .collect(Collectors.joining("\n"))));
        }
    }

    private record Interactions(InteractionStore history, Sealer sealer, DecisionConsumer decisions)
            implements CustomerData {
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
