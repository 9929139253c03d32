package dev.nextbest.decisioning.serving.feedback;

import static java.util.Objects.requireNonNull;

import dev.nextbest.common.json.Json;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.decisioning.serving.recommend.DecisionRecord;
import dev.nextbest.decisioning.training.DecisionFeatures;
import dev.nextbest.decisioning.training.LabeledOffer;
import dev.nextbest.decisioning.training.TrainingQueue;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.scheduler.Schedulers;

/** Reads past occasions with their responses, to train on or to evaluate with. */
@Component
public class TrainingSetReader {
    private static final int FETCH_SIZE = 200;

    /** How many of a period's newest decisions are searched for an offer. */
    private static final int SEARCH_DEPTH = 2_000_000;

    /** @param decision null for an orphan, which is its one response's */
    public record LabeledDecision(@Nullable DecisionRecord decision, List<LabeledOffer> responses) {
        public DecisionFeatures decisionFeatures() {
            return decision == null ? requireNonNull(responses.get(0).orphan()) : decision.decisionFeatures();
        }

        public Optional<LabeledOffer> responseTo(String offerId) {
            return responses.stream()
                    .filter(response -> response.key().subject().equals(offerId))
                    .findFirst();
        }

        /** Where each offer that was shown or answered stands. */
        public Stream<LabeledOffer> labeled() {
            Stream<LabeledOffer> unanswered = decision == null
                    ? Stream.empty()
                    : decision.impressions()
                            .filter(shown ->
                                    responseTo(shown.progress().offerId()).isEmpty());
            return Stream.concat(responses.stream(), unanswered);
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Unpacked once, away from the event loop.
    private record Stored(byte @Nullable [] decision, String responses) {
        LabeledDecision parse() {
            return new LabeledDecision(
                    decision == null ? null : DecisionRecord.unpack(decision),
                    List.of(Json.MAPPER.readValue(responses, LabeledOffer[].class)));
        }
    }

    private final DatabaseClient database;

    TrainingSetReader(DatabaseClient database) {
        this.database = database;
    }

    /**
     * The newest that have a label, oldest first. The same statement takes the waiting training examples, so those are
     * exactly the ones whose news it returns, and none is learned twice.
     */
    public Flux<LabeledDecision> trained(UUID tenantId, long step, int limit) {
        return read(database.sql("with taken as (" + TrainingQueue.TAKE_ALL + ")," + """
                        newest as (
                            select * from (
                                select id, decided_at as at from decision d where tenant_id = :tenant
                                    and (impressions or exists (select from response where tenant_id = :tenant and occasion_id = d.id))
                                union all
                                select occasion_id, shown_at from response where tenant_id = :tenant and orphan) occasions
                            order by at desc, id desc limit :limit)
                        select (select record from decision where tenant_id = :tenant and id = n.id) as decision,
                            (select coalesce(json_agg(record::json), '[]') from response where tenant_id = :tenant and occasion_id = n.id) as responses
                        from newest n order by at, id""")
                .bind("tenant", tenantId)
                .bind("step", step)
                .bind("limit", limit));
    }

    /** The newest decisions of a period that offered anything. */
    public Flux<LabeledDecision> decided(UUID tenantId, @Nullable Instant from, @Nullable Instant to, int limit) {
        return read(Where.tenant(tenantId)
                .and("decided_at >= ?", from)
                .and("decided_at <= ?", to)
                .query(database, """
                        select record as decision,
                            (select coalesce(json_agg(r.record::json), '[]') from response r where r.tenant_id = d.tenant_id and occasion_id = d.id) as responses
                        from decision d""", "and cardinality(offer_ids) > 0 order by id desc limit :limit")
                .bind("limit", limit));
    }

    /** The newest decisions of a period that made an offer, and as many of its newest orphans. */
    public Flux<LabeledDecision> about(UUID tenantId, String offerId, TimeRange range, int limit) {
        DatabaseClient.GenericExecuteSpec decided = range.restrict(Where.tenant(tenantId), "decided_at")
                .query(
                        database,
                        """
                        select record as decision,
                               (select coalesce(json_agg(r.record::json), '[]') from response r
                                where r.tenant_id = d.tenant_id and occasion_id = d.id and offer_id = :offer) as responses
                        from (select * from decision""",
                        "order by id desc limit :depth) d where :offer::uuid = any(offer_ids) order by id desc limit :limit")
                .bind("offer", offerId)
                .bind("depth", SEARCH_DEPTH)
                .bind("limit", limit);
        DatabaseClient.GenericExecuteSpec orphans = range.restrict(Where.tenant(tenantId), "shown_at")
                .and("offer_id = ?", offerId)
                .query(
                        database,
                        "select null::bytea as decision, '[' || record || ']' as responses from response",
                        "and orphan order by shown_at desc limit :limit")
                .bind("limit", limit);
        return read(decided).concatWith(read(orphans));
    }

    private static Flux<LabeledDecision> read(DatabaseClient.GenericExecuteSpec query) {
        return query.map(row -> new Stored(row.get("decision", byte[].class), Rows.text(row, "responses")))
                .all()
                .publishOn(Schedulers.boundedElastic(), FETCH_SIZE)
                .map(Stored::parse);
    }
}
