package dev.nextbest.decisioning.state.profile;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.DataRow;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.web.bind.annotation.PatchMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.util.retry.Retry;
import tools.jackson.databind.node.ObjectNode;

@RestController
@Tag(name = "Customers")
class CustomerAttributesController {
    /** Two requests may add fields to a schema at the same moment. */
    private static final int ATTEMPTS = 10;

    /** @param attributes null clears a field, and one that is not named stays */
    record AttributeChange(ObjectNode attributes) {}

    /** @param attributes the whole profile afterwards */
    record ChangedCustomer(String customerId, boolean created, ObjectNode attributes, List<String> warnings) {}

    private final CatalogStore store;
    private final DataRowStore rows;
    private final RowWriter writer;
    private final SchemaEvolver evolver;

    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    CustomerAttributesController(
            CatalogStore store,
            DataRowStore rows,
            RowWriter writer,
            SchemaEvolver evolver,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.store = store;
        this.rows = rows;
        this.writer = writer;
        this.evolver = evolver;

        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    @PatchMapping("/api/v1/customers/{id}")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Create a customer, or change some of their attributes",
            description = "Null clears a field. A new field is added to the schema.")
    Mono<ChangedCustomer> patch(Caller caller, @PathVariable("id") String given, @RequestBody AttributeChange change) {
        String id = Customer.idOf(given);
        if (change.attributes().size() > DataSchema.MAX_FIELDS) {
            throw ApiException.badRequest("attributes may have at most 1,000 fields.");
        }
        return Mono.defer(() -> store.fresh(caller.tenantId()))
                .flatMap(catalog -> profile(caller, catalog, id)
                        .flatMap(before -> apply(caller, catalog, before, change.attributes())))
                .retryWhen(Retry.max(ATTEMPTS)
                        .filter(failure -> failure instanceof ApiException refusal && refusal.status() == 409)
                        .onRetryExhaustedThrow((spec, last) -> last.failure()))
                .map(changed -> new ChangedCustomer(id, changed.created(), changed.attributes(), changed.warnings()));
    }

    private Mono<ChangedCustomer> apply(Caller caller, Catalog catalog, Profile before, ObjectNode attributes) {
        ProfilePatch patch = new ProfilePatch(attributes, before, catalog);
        return Flux.fromIterable(patch.parts())
                .concatMap(part -> schemaFor(caller, catalog, part).map(schema -> Map.entry(schema, part.values())))
                .collectSortedList(Comparator.comparing(part -> part.getKey().id()))
                .flatMap(parts ->
                        write(caller, before, parts, TenantSettings.in(catalog).zone()))
                .then(Mono.defer(() -> store.fresh(caller.tenantId())))
                .flatMap(changed -> profile(caller, changed, before.customerId()))
                .map(after ->
                        new ChangedCustomer(after.customerId(), !before.stored(), after.fields(), patch.warnings()));
    }

    /** Most changes leave the schema as it is, and need not take the tenant's lock. */
    private Mono<Entity<DataSchema>> schemaFor(Caller caller, Catalog catalog, ProfilePatch.Part part) {
        return Mono.justOrEmpty(DataSchema.named(part.after().name(), catalog)
                        .filter(schema -> schema.spec().equals(part.after())))
                .switchIfEmpty(Mono.defer(() -> evolver.save(caller, part.before(), part.after())));
    }

    /** It writes one row of each schema, in the order of their ids, so it needs no schema's lock. */
    private Mono<Void> write(
            Caller caller, Profile before, List<Map.Entry<Entity<DataSchema>, ObjectNode>> parts, ZoneId zone) {
        return Flux.fromIterable(parts)
                .concatMap(part ->
                        writer.upsert(part.getKey(), List.of(new DataRow(before.customerId(), part.getValue())), zone))
                .then(outbox.append(audit(
                        caller,
                        before,
                        parts.stream()
                                .flatMap(part -> part.getValue().propertyNames().stream())
                                .distinct()
                                .toList())))
                .as(transactions::transactional);
    }

    private Mono<Profile> profile(Caller caller, Catalog catalog, String id) {
        return rows.profiles(caller.tenantId(), DataSchema.ofCustomers(catalog), List.of(id), IdSpellings.in(catalog))
                .map(found -> requireNonNull(found.get(id)));
    }

    /** The chain can never forget a customer, so it gets the hash of the id and the fields' names, but no values. */
    private Message audit(Caller caller, Profile before, List<String> fields) {
        AuditEvent.Subject subject = new AuditEvent.Subject(
                "customer", new Customer(caller.tenantId(), before.customerId()).hash(), null, null);
        return AuditEvent.of(caller, AuditEvent.Category.DATA, before.stored() ? "update" : "create", subject)
                .withMetadata(Json.tree(Map.of("fields", fields)))
                .toMessage(Timestamps.now(clock));
    }
}
