package dev.nextbest.decisioning.admin.privacy;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.CustomerData;
import dev.nextbest.common.privacy.CustomerStore;
import dev.nextbest.common.privacy.CustomerTable;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.privacy.VisitorMerges;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.serving.recommend.DecisionStore;
import dev.nextbest.decisioning.state.consent.OptOutStore;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** Offers' usage and the models' counts name nobody, and stay. */
@Component
class DecisioningCustomerStore implements CustomerStore {
    private static final String PROFILE_ROWS =
            "data_row where tenant_id = :tenant and schema_id = any(:schemas) and row_key = :customer";
    private static final String RUNS = "select id from job where tenant_id = :tenant and kind = 'run'";

    /** Found through the decisions, and so erased before them. */
    private static final String RESPONSES = CustomerTable.rowsOf("response")
            + " and occasion_id = any(array(select id from %s union all select occasion_id from %s and orphan))"
                    .formatted(CustomerTable.rowsOf("decision"), CustomerTable.rowsOf("response"));

    /** A merged visitor's stay under the visitor's key, by which the arms were assigned. */
    private static final String ENROLMENTS =
            "enrolment where tenant_id = :tenant and customer_id = any(array(select visitor from %s) || :customer::text)"
                    .formatted(CustomerTable.rowsOf("visitor_merge"));

    private final ErasedCustomers erased;
    private final OptOutStore optOuts;
    private final DatabaseClient database;
    private final CatalogStore store;
    private final ContactHistoryStore contactHistory;
    private final DecisionStore decisions;

    DecisioningCustomerStore(
            ErasedCustomers erased,
            OptOutStore optOuts,
            DatabaseClient database,
            CatalogStore store,
            ContactHistoryStore contactHistory,
            DecisionStore decisions) {
        this.erased = erased;
        this.optOuts = optOuts;
        this.database = database;
        this.store = store;
        this.contactHistory = contactHistory;
        this.decisions = decisions;
    }

    @Override
    public List<CustomerData> kinds() {
        return List.of(
                new Profiles(),
                new CustomerTable(database, "optOuts", CustomerTable.rowsOf("opt_out"), "channel", "channel"),
                new CustomerTable(
                        database,
                        "responses",
                        RESPONSES,
                        "offer_id as \"offerId\", record::json",
                        "occasion_id, offer_id"),
                new Decisions(),
                new Contacts(),
                new CustomerTable(
                        database,
                        "experiments",
                        ENROLMENTS,
                        "experiment_id as \"experimentId\", run, arm, enrolled_at as \"enrolledAt\", successes, conversions, value, score",
                        "experiment_id, run, customer_id"),
                new RunResults(),
                new Simulations(),
                new EventMetrics(database),
                new MergedVisitors());
    }

    @Override
    public Mono<?> lock(Customer customer) {
        return contactHistory.lockCustomer(customer.tenantId(), customer.id());
    }

    @Override
    public Mono<List<String>> spellingsOf(Customer customer) {
        return store.fresh(customer.tenantId())
                .map(catalog -> IdSpellings.in(catalog).of(customer.id()));
    }

    @Override
    public Mono<Void> prepareErasure(Customer customer, boolean keepOptOuts) {
        return keepOptOuts ? optOuts.keepUnderHash(customer) : optOuts.dropKept(customer);
    }

    /** An erasure must not miss the rows of a schema that this replica cannot read, even of a deleted one. */
    private static UUID[] schemaIds(Catalog catalog) {
        catalog.requireAllReadable(DataSchema.class);
        return catalog.all(DataSchema.class)
                .filter(schema -> schema.spec().describesCustomers())
                .map(schema -> UUID.fromString(schema.id()))
                .toArray(UUID[]::new);
    }

    private Mono<Long> delete(Customer customer, String table) {
        return CustomerTable.about(database, customer, "delete from " + CustomerTable.rowsOf(table))
                .fetch()
                .rowsUpdated();
    }

    /** Their rows in every schema of customers, deleted ones too. */
    private final class Profiles implements CustomerData {
        @Override
        public String name() {
            return "profiles";
        }

        @Override
        public Flux<JsonNode> read(Customer customer, long offset, int limit) {
            return inSchemas(
                            customer,
                            "select json_build_object('schemaId', schema_id, 'fields', data)::text as json from "
                                    + PROFILE_ROWS + " order by schema_id offset " + offset + " limit " + limit)
                    .flatMapMany(rows ->
                            rows.map(row -> Json.parse(Rows.text(row, "json"))).all());
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return inSchemas(customer, "delete from " + PROFILE_ROWS)
                    .flatMap(rows -> rows.fetch().rowsUpdated());
        }

        private Mono<DatabaseClient.GenericExecuteSpec> inSchemas(Customer customer, String sql) {
            return store.fresh(customer.tenantId())
                    .map(catalog -> CustomerTable.about(database, customer, sql).bind("schemas", schemaIds(catalog)));
        }
    }

    private final class Decisions implements CustomerData {
        @Override
        public String name() {
            return "decisions";
        }

        @Override
        public Flux<DecisionRecord> read(Customer customer, long offset, int limit) {
            return decisions.allOf(customer, offset, limit);
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return delete(customer, "decision");
        }
    }

    /** The contact history that caps are counted from. It is one record, whatever its length. */
    private final class Contacts implements CustomerData {
        @Override
        public String name() {
            return "contactLedger";
        }

        @Override
        public Flux<List<InteractionAggregate>> read(Customer customer, long offset, int limit) {
            return ContactHistoryStore.readEntries(customer.tenantId(), List.of(customer.id()), Target::of)
                    .on(database)
                    .flatMapIterable(Map::values)
                    .skip(offset);
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return delete(customer, "ledger_page").then(delete(customer, "ledger"));
        }
    }

    /** The replays whose request or report names them. */
    private final class Simulations implements CustomerData {
        private static final String NAMES_THEM = "strpos(%s, to_json(:customer::text)::text) > 0";

        private final CustomerTable jobs = new CustomerTable(
                database,
                "simulations",
                "job where tenant_id = :tenant and kind = 'replay' and "
                        + NAMES_THEM.formatted("input::text || state::text"),
                "id, created_at as \"createdAt\"",
                "id");

        @Override
        public String name() {
            return jobs.name();
        }

        @Override
        public Flux<?> read(Customer customer, long offset, int limit) {
            return jobs.read(customer, offset, limit);
        }

        /** During a rolling upgrade, the first release still writes its replays to a table of their own. */
        @Override
        public Mono<Long> erase(Customer customer) {
            return CustomerTable.about(
                            database,
                            customer,
                            "delete from simulation_job where tenant_id = :tenant and "
                                    + NAMES_THEM.formatted("result"))
                    .then()
                    .then(jobs.erase(customer));
        }
    }

    private final class RunResults implements CustomerData {
        private final CustomerTable results = new CustomerTable(
                database,
                "runResults",
                "run_result where run_id in (" + RUNS + ") and customer_id = :customer",
                "run_id as \"runId\", recommendation_id as \"recommendationId\", offers",
                "run_id");

        @Override
        public String name() {
            return results.name();
        }

        @Override
        public Flux<?> read(Customer customer, long offset, int limit) {
            return results.read(customer, offset, limit);
        }

        /** A run also remembers the last id that it reached. */
        @Override
        public Mono<Long> erase(Customer customer) {
            return CustomerTable.about(
                            database,
                            customer,
                            "update job set state = (state::jsonb - 'after')::json where id in (" + RUNS
                                    + ") and finished_at is not null and state ->> 'after' = :customer")
                    .then()
                    .then(results.erase(customer));
        }
    }

    /** Erased last, since the visitors' other records are found through them. */
    private final class MergedVisitors implements CustomerData {
        @Override
        public String name() {
            return "mergedVisitors";
        }

        @Override
        public Flux<JsonNode> read(Customer customer, long offset, int limit) {
            return VisitorMerges.into(customer)
                    .on(database)
                    .flatMapIterable(Function.identity())
                    .skip(offset)
                    .take(limit)
                    .map(merge -> Json.object()
                            .put("anonymousId", Visitor.anonymousIdIn(merge.visitorKey()))
                            .put("mergedAt", Timestamps.format(merge.mergedAt())));
        }

        @Override
        public Mono<Long> erase(Customer customer) {
            return VisitorMerges.into(customer)
                    .on(database)
                    .flatMapIterable(Function.identity())
                    .map(merge -> new Customer(customer.tenantId(), merge.visitorKey()))
                    .concatMap(visitor -> delete(visitor, "opt_out").then(new Simulations().erase(visitor)))
                    .then(VisitorMerges.erase(database, erased, customer));
        }
    }
}
