package dev.nextbest.decisioning.analysis.replay;

import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.StoredFormat;
import dev.nextbest.decisioning.serving.recommend.RecommendRequest;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * @param from with {@code to}, the period of the logged decisions; by default the last 30 days
 * @param channel with {@code placement}, {@code limit} and {@code context}, what each customer is asked; logged decisions keep their own
 * @param valueField by default the valuation if a replayed flow ranks by money, and else the first that an active offer has
 * @param fairnessAttribute a customer field
 * @param async makes it a job, as a sample above 10,000 does
 */
@StoredFormat("replay-request")
record ReplayRequest(
        @Default("{}") @Valid Changes changes,
        @Default("customers") ReplaySource source,
        @Default("1000") @Min(1) @Max(200_000) int sampleSize,
        @Nullable Instant from,
        @Nullable Instant to,
        @Nullable @Size(max = 255) String channel,
        @Nullable @Size(max = 255) String placement,
        @Nullable @Min(1) @Max(RecommendRequest.MAX_LIMIT) Integer limit,
        @Nullable ObjectNode context,
        @Nullable @Size(max = 255) String decisionFlowKey,
        @Nullable OfferValue valueField,
        @Nullable @Size(max = 255) String fairnessAttribute,
        @Default("false") boolean async) {

    static final int MAX_AT_ONCE = 10_000;

    enum ReplaySource {
        CUSTOMERS,
        DECISIONS
    }

    void check() {
        if (source == ReplaySource.CUSTOMERS && (from != null || to != null)) {
            throw ApiException.badRequest("from and to need the source decisions.");
        }
        if (source == ReplaySource.DECISIONS
                && Stream.of(channel, placement, limit, context).anyMatch(Objects::nonNull)) {
            throw ApiException.badRequest(
                    "channel, placement, limit and context need the source customers. A logged decision has its own.");
        }
        if (from != null && to != null && to.isBefore(from)) {
            throw ApiException.badRequest("to is before from.");
        }
    }

    RecommendRequest template() {
        return RecommendRequest.template(Json.object()
                .put("channel", channel)
                .put("placement", placement)
                .put("limit", limit)
                .set("context", context));
    }

    Optional<FieldPath> groupedBy() {
        return Optional.ofNullable(fairnessAttribute).map(name -> FieldPath.require(name, "fairnessAttribute"));
    }
}
