package dev.nextbest.decisioning.admin.model;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.feature.CustomerFeatures;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.ml.scoring.Prediction;
import dev.nextbest.decisioning.serving.recommend.FeatureReader;
import dev.nextbest.decisioning.state.profile.DataRowStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.LiveModels;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Size;
import java.time.Clock;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.node.ObjectNode;

@RestController
@Tag(name = "Models")
class ScoringController {
    /**
     * @param customerId adds the history, the metrics, and under the attributes the stored profile
     * @param offerId by default the active offer that scores highest
     * @param channel a channel's name or type
     */
    record ScoreRequest(
            @Default("{}") ObjectNode attributes,
            @Default("{}") ObjectNode context,
            @Nullable @Size(min = 1, max = 255) String customerId,
            @Nullable @Size(max = 255) String offerId,
            @Nullable @Size(max = 255) String channel,
            @Nullable @Size(max = 255) String channelId) {
        ScoreRequest {
            customerId = Customer.wantedId(customerId);
        }
    }

    /**
     * @param score the propensity
     * @param confidence 1 / (1 + the model's standard deviation in log-odds)
     * @param offers every active offer, highest first
     */
    record ModelScore(
            double score,
            double confidence,
            @Nullable String offerId,
            long modelVersion,
            List<Contribution> explanations,
            List<OfferScore> offers) {}

    record OfferScore(String offerId, String offerName, double score) {}

    private final ExternalCustomerScores external;
    private final FeatureReader features;
    private final CatalogStore store;
    private final SnapshotCache snapshots;
    private final LiveModels live;
    private final DataRowStore rows;
    private final Clock clock;

    ScoringController(
            ExternalCustomerScores external,
            FeatureReader features,
            CatalogStore store,
            SnapshotCache snapshots,
            LiveModels live,
            DataRowStore rows,
            Clock clock) {
        this.external = external;
        this.features = features;
        this.store = store;
        this.snapshots = snapshots;
        this.live = live;
        this.rows = rows;
        this.clock = clock;
    }

    @PostMapping("/api/v1/algorithm-models/{id}/score")
    @Requires(Access.VIEWER)
    @Operation(summary = "One customer's propensity, with what each predictor adds")
    Mono<ModelScore> score(Caller caller, @PathVariable String id, @RequestBody ScoreRequest request) {
        UUID tenantId = caller.tenantId();
        return store.fresh(tenantId)
                .map(catalog -> ModelPlan.of(catalog.require(AlgorithmModel.class, id, false)))
                .flatMap(plan -> snapshots
                        .current(tenantId)
                        .flatMap(snapshot -> Mono.zip(
                                        live.fresh(tenantId),
                                        profile(tenantId, snapshot, request),
                                        features.read(
                                                tenantId,
                                                snapshot,
                                                Stream.ofNullable(request.customerId())
                                                        .toList()))
                                .flatMap(read -> score(
                                        tenantId,
                                        plan,
                                        read.getT1().of(plan),
                                        snapshot,
                                        read.getT2(),
                                        read.getT3(),
                                        request))));
    }

    private Mono<ModelScore> score(
            UUID tenantId,
            ModelPlan plan,
            LiveModels.LoadedModel loaded,
            CatalogSnapshot snapshot,
            ObjectNode profile,
            FeatureReader.Behaviour behaviour,
            ScoreRequest request) {
        Facts customer = Facts.of(
                profile,
                request.attributes(),
                request.context(),
                clock.instant().atZone(snapshot.zone()));
        String channelId = channelId(snapshot, request);
        if (plan.isExternal()) {
            ExternalCustomerScores.Question question = new ExternalCustomerScores.Question(
                    requireNonNullElse(request.customerId(), ""), customer, channelId, request.offerId());
            return external.read(
                    tenantId, plan, snapshot, question, scores -> reply(scores, loaded, snapshot, request));
        }
        CustomerFeatures known =
                behaviour.featuresOf(request.customerId(), profile, request.attributes(), request.context());
        return Mono.just(reply(CustomerScores.of(plan, loaded, known, customer, channelId), loaded, snapshot, request));
    }

    private static ModelScore reply(
            CustomerScores scores, LiveModels.LoadedModel loaded, CatalogSnapshot snapshot, ScoreRequest request) {
        List<OfferScore> offers = snapshot.offers().stream()
                .filter(offer -> offer.stopped() == null)
                .map(offer -> new OfferScore(
                        offer.id(), offer.offer().name(), scores.of(offer).propensity()))
                .sorted(Comparator.comparingDouble(OfferScore::score).reversed())
                .toList();
        String offerId =
                request.offerId() == null && !offers.isEmpty() ? offers.get(0).offerId() : request.offerId();
        OfferPlan offer = offerId == null
                ? null
                : snapshot.offer(offerId)
                        .orElseThrow(() -> ApiException.badRequest(
                                "offerId: there is no offer with the id %s.".formatted(Text.quote(offerId))));
        Prediction prediction = scores.of(offer);
        return new ModelScore(
                prediction.propensity(),
                1 / (1 + prediction.deviation()),
                offerId,
                loaded.version(),
                scores.explain(offer),
                offers);
    }

    private Mono<ObjectNode> profile(UUID tenantId, CatalogSnapshot snapshot, ScoreRequest request) {
        return Mono.justOrEmpty(request.customerId())
                .flatMap(customerId -> rows.profiles(
                                tenantId, snapshot.profileSchemaIds(), List.of(customerId), snapshot.idSpellings())
                        .map(found -> requireNonNull(found.get(customerId)).fields()))
                .defaultIfEmpty(Json.object());
    }

    private static @Nullable String channelId(CatalogSnapshot snapshot, ScoreRequest request) {
        Set<String> named = snapshot.channelResolver()
                .resolve(request.channel(), request.channelId(), List.of())
                .channelIds();
        if (named != null && named.size() != 1) {
            throw ApiException.badRequest(
                    "channel matches %d channels. Name one, or send channelId.".formatted(named.size()));
        }
        return named == null ? null : named.iterator().next();
    }
}
