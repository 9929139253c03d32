package dev.nextbest.decisioning.run;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.Ids;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.job.Job;
import dev.nextbest.common.job.JobWorker;
import dev.nextbest.common.job.Shift;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Query;
import dev.nextbest.decisioning.condition.Criterion;
import dev.nextbest.decisioning.condition.Facts;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.DataSchema;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.recommend.RankedOffer;
import dev.nextbest.decisioning.recommend.RecommendRequest;
import dev.nextbest.decisioning.recommend.Recommendation;
import dev.nextbest.decisioning.recommend.Recommender;
import dev.nextbest.decisioning.segment.Segment;
import dev.nextbest.decisioning.settings.TenantSettings;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;

/**
 * Decides for a segment through the same path as live requests, a wave of customers at a time. Each decision has an
 * idempotency key, so a wave that is repeated after a crash gets its earlier decisions back and contacts nobody again.
 */
@Component
class SegmentRuns implements JobWorker {
    static final String KIND = "run";

    /** A live request of the same tenant waits for at most one wave. */
    private static final int MAX_WAVE = 250;

    private static final int PAGE = 2000;

    private record Result(String customerId, UUID recommendationId, List<RankedOffer> offers) {}

    private final CatalogStore store;
    private final DataRows rows;
    private final Recommender recommender;

    SegmentRuns(CatalogStore store, DataRows rows, Recommender recommender) {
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
    public void run(Shift shift) {
        Job job = shift.job();
        RunRequest request = Binder.bindStored(job.input(), RunRequest.class);
        RunTally tally = Binder.bindStored(job.state(), RunTally.class);
        Catalog catalog = requireNonNull(store.fresh(job.tenantId()).block());
        Segment segment = request.segment(catalog).spec();
        Entity<DataSchema> base = catalog.require(DataSchema.class, segment.baseSchemaId(), false);
        Criterion criterion = segment.criterion();
        ZoneId zone = TenantSettings.in(catalog).zone();
        Predicate<Profile> isMember =
                profile -> criterion.holds(Facts.of(profile.fields(), Json.object(), Json.object(), zone));
        long total = requireNonNull(rows.count(base).block());
        Deque<Profile> ahead = new ArrayDeque<>();
        while (hasRoom(request, tally)) {
            if (ahead.isEmpty()) {
                ahead.addAll(
                        requireNonNull(rows.profilesAfter(base, DataSchema.ofCustomers(catalog), tally.after(), PAGE)
                                .collectList()
                                .block()));
            }
            if (ahead.isEmpty()) {
                return;
            }
            List<String> scanned = new ArrayList<>();
            List<String> members = takeWave(ahead, isMember, Math.min(MAX_WAVE, tally.waveSize(request)), scanned);
            List<Recommendation> decisions = decide(job, request, catalog, tally, members);
            tally = tally.plus(scanned.get(scanned.size() - 1), scanned.size(), decisions);
            shift.save(tally, tally.scanned(), total, List.of(insert(job.id(), decisions)));
        }
    }

    private static boolean hasRoom(RunRequest request, RunTally tally) {
        return request.channels().stream().anyMatch(channel -> tally.room(request.frequencyCaps(), channel) > 0);
    }

    private static List<String> takeWave(
            Deque<Profile> ahead, Predicate<Profile> isMember, long size, List<String> scanned) {
        List<String> members = new ArrayList<>();
        while (members.size() < size && !ahead.isEmpty()) {
            Profile profile = ahead.removeFirst();
            scanned.add(profile.customerId());
            if (isMember.test(profile)) {
                members.add(profile.customerId());
            }
        }
        return members;
    }

    private List<Recommendation> decide(
            Job job, RunRequest request, Catalog catalog, RunTally tally, List<String> members) {
        RunRequest.RunCaps caps = request.frequencyCaps();
        List<RecommendRequest> templates = request.channels().stream()
                .filter(channel -> tally.room(caps, channel) > 0)
                .map(channel -> request.template(
                        catalog,
                        channel,
                        (int) Math.min(request.limit(), tally.room(caps, channel)),
                        tally.usedUpOffers(caps)))
                .toList();
        return requireNonNull(Flux.fromIterable(members)
                .flatMapSequential(
                        customer -> Flux.fromIterable(templates)
                                .concatMap(template -> recommender.recommend(
                                        new Caller(
                                                job.caller().identity(),
                                                job.caller().requestId()),
                                        template.of(customer, template.decisionFlowKey()),
                                        keyOf(job, template, customer)))
                                .takeUntil(decision -> decision.count() > 0)
                                .last(),
                        MAX_WAVE)
                .collectList()
                .block());
    }

    private static String keyOf(Job job, RecommendRequest template, String customerId) {
        return "run:" + Ids.derivedFrom(job.id().toString(), String.valueOf(template.channelId()), customerId);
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
