package dev.nextbest.decisioning.serving.batch;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.job.Job;
import dev.nextbest.common.job.JobLease;
import dev.nextbest.common.job.JobWorker;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.segment.Segment;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.serving.recommend.RankedOffer;
import dev.nextbest.decisioning.serving.recommend.RecommendRequest;
import dev.nextbest.decisioning.serving.recommend.Recommendation;
import dev.nextbest.decisioning.serving.recommend.Recommender;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.state.segment.SegmentScanner;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.stereotype.Component;

/**
 * Decides for a segment through the same path as live requests, a wave of customers at a time. Each decision has an
 * idempotency key, so a wave that is repeated after a crash gets its earlier decisions back and contacts nobody again.
 */
@Component
class SegmentRunWorker implements JobWorker {
    static final String KIND = "run";

    /** In decisions. A live request of the same tenant waits for at most one wave. */
    private static final int MAX_CHUNK = 250;

    private record Result(String customerId, UUID recommendationId, List<RankedOffer> offers) {}

    /** Customers in order, and which of them are in the segment. */
    private record Chunk(List<String> scanned, Set<String> members) {}

    private record Progress(RunCounters aggregate, List<Recommendation> decisions) {}

    private final SegmentScanner scanner;
    private final CatalogStore store;
    private final DataRowStore rows;
    private final Recommender recommender;

    SegmentRunWorker(SegmentScanner scanner, CatalogStore store, DataRowStore rows, Recommender recommender) {
        this.scanner = scanner;
        this.store = store;
        this.rows = rows;
        this.recommender = recommender;
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public int atOnce() {
        return 2;
    }

    @Override
    public void run(JobLease lease) {
        Job job = lease.job();
        RunRequest request = Binder.bindStored(job.input(), RunRequest.class);
        RunCounters aggregate = Binder.bindStored(job.state(), RunCounters.class);
        Catalog catalog = requireNonNull(store.fresh(job.tenantId()).block());
        Segment segment = request.segment(catalog).spec();
        Entity<DataSchema> base = catalog.require(DataSchema.class, segment.baseSchemaId(), false);
        Criterion criterion = segment.criterion();
        // As of its start, so that a run that is taken up again has the same members.
        ZonedDateTime start = job.createdAt().atZone(TenantSettings.in(catalog).zone());

        long total = requireNonNull(rows.count(base).block());
        Deque<SegmentScanner.Scanned> ahead = new ArrayDeque<>();
        while (aggregate.hasRoom(request)) {
            if (ahead.isEmpty()) {
                ahead.addAll(requireNonNull(scanner.pageAfter(
                                aggregate.after(),
                                base,
                                catalog,
                                criterion.fields().toList(),
                                start)
                        .block()));
            }
            if (ahead.isEmpty()) {
                return;
            }
            Chunk chunk =
                    takeChunk(ahead, criterion, MAX_CHUNK / request.channels().size());
            Progress progress = decide(job, request, catalog, aggregate, chunk);
            aggregate = progress.aggregate();
            lease.save(aggregate, aggregate.scanned(), total, List.of(insert(job.id(), progress.decisions())));
        }
    }

    private static Chunk takeChunk(Deque<SegmentScanner.Scanned> ahead, Criterion membership, int size) {
        Chunk chunk = new Chunk(new ArrayList<>(), new HashSet<>());
        while (chunk.members().size() < size && !ahead.isEmpty()) {
            SegmentScanner.Scanned customer = ahead.removeFirst();
            chunk.scanned().add(customer.customerId());
            if (membership.holds(customer.facts())) {
                chunk.members().add(customer.customerId());
            }
        }
        return chunk;
    }

    private Progress decide(Job job, RunRequest request, Catalog catalog, RunCounters before, Chunk chunk) {
        if (chunk.members().isEmpty()) {
            return new Progress(before.passing(chunk.scanned()), List.of());
        }
        Map<String, RecommendRequest> requests = new LinkedHashMap<>();
        for (String channel : request.channels()) {
            RecommendRequest template = request.template(catalog, channel);
            chunk.members()
                    .forEach(customer -> requests.put(
                            keyOf(job, channel, customer), template.of(customer, template.decisionFlowKey())));
        }
        Caller caller = new Caller(job.caller().identity(), job.caller().requestId());
        return requireNonNull(recommender
                .recommendInOrder(caller, requests, decider -> decideInOrder(job, request, before, chunk, decider))
                .block());
    }

    /** Each customer sees what those before them have left of the run's caps, so the caps do not limit a wave's size. */
    private static Progress decideInOrder(
            Job job, RunRequest request, RunCounters before, Chunk chunk, Recommender.Decider decider) {
        RunCounters aggregate = before;
        List<Recommendation> decisions = new ArrayList<>();
        for (int i = 0; i < chunk.scanned().size() && aggregate.hasRoom(request); i++) {
            String customer = chunk.scanned().get(i);
            if (chunk.members().contains(customer)) {
                Recommendation decision = firstWithOffers(job, request, aggregate, customer, decider);
                decisions.add(decision);
                aggregate = aggregate.plus(customer, decision);
            } else {
                aggregate = aggregate.passing(List.of(customer));
            }
        }
        return new Progress(aggregate, decisions);
    }

    /** Or else the decision on the last channel that has room. */
    private static Recommendation firstWithOffers(
            Job job, RunRequest request, RunCounters aggregate, String customer, Recommender.Decider decider) {
        RunRequest.RunCaps caps = request.frequencyCaps();
        Recommendation decision = null;
        for (String channel : request.channels()) {
            int limit = (int) Math.min(request.limit(), aggregate.room(caps, channel));
            if (limit > 0 && (decision == null || decision.count() == 0)) {
                decision = decider.decide(keyOf(job, channel, customer), limit, aggregate.usedUpOffers(caps));
            }
        }
        return requireNonNull(decision);
    }

    /** A run that another release began must arrive at the same keys. */
    private static String keyOf(Job job, String channel, String customerId) {
        return "run:" + Ids.derivedFrom(job.id().toString(), channel.isEmpty() ? "null" : channel, customerId);
    }

    private static Query<Boolean> insert(UUID runId, List<Recommendation> decisions) {
        return Query.of("""
                insert into run_result select :run, "customerId", "recommendationId", offers
                from json_to_recordset(:results::json) as result("customerId" text, "recommendationId" uuid, offers json)""")
                .bind("run", runId)
                .bind(
                        "results",
                        Json.write(decisions.stream()
                                .map(decision -> new Result(
                                        decision.customerId(), decision.recommendationId(), decision.decisions()))
                                .toList()));
    }
}
