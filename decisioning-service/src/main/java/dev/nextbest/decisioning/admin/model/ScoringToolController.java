package dev.nextbest.decisioning.admin.model;

import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.decisioning.analysis.sampling.SampledProfiles;
import dev.nextbest.decisioning.analysis.sampling.Sampler;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.engine.CatalogSnapshot;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.scoring.Contribution;
import dev.nextbest.decisioning.serving.recommend.FeatureReader;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import dev.nextbest.decisioning.training.LiveModels;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@Hidden
@RestController
class ScoringToolController {

    private static final int SAMPLE = 1000;

    /**
     * @param offerId the one asked for, or else the active offer that scores highest
     * @param percentile among sampled customers for the same offer, ties counting half; null without any
     * @param features largest first
     */
    record ScoreBreakdown(
            String modelId,
            String modelName,
            String customerId,
            boolean knownCustomer,
            @Nullable String offerId,
            @Nullable String offerName,
            double score,
            @Nullable Double percentile,
            int comparedWith,
            List<Feature> features) {}

    enum Direction {
        POSITIVE,
        NEGATIVE,
        NEUTRAL
    }

    /** @param contribution log-odds, or a scorecard's points */
    record Feature(String feature, double contribution, Direction direction) {

        static Feature of(Contribution part) {
            Direction sign = part.contribution() > 0 ? Direction.POSITIVE : Direction.NEGATIVE;
            return new Feature(
                    part.predictor(), part.contribution(), part.contribution() == 0 ? Direction.NEUTRAL : sign);
        }
    }

    private final ExternalCustomerScores external;
    private final FeatureReader features;
    private final SnapshotCache snapshots;
    private final LiveModels live;
    private final Sampler sampler;
    private final SampledProfiles profiles;
    private final HeavyWorkLimiter heavy;

    ScoringToolController(
            ExternalCustomerScores external,
            FeatureReader features,
            SnapshotCache snapshots,
            LiveModels live,
            Sampler sampler,
            SampledProfiles profiles,
            HeavyWorkLimiter heavy) {
        this.external = external;
        this.features = features;
        this.snapshots = snapshots;
        this.live = live;
        this.sampler = sampler;
        this.profiles = profiles;
        this.heavy = heavy;
    }

    @PostMapping(ToolInput.PATH + "explainModelScoring")
    @Requires(Access.VIEWER)
    Mono<ScoreBreakdown> explain(Caller caller, @RequestBody ToolInput.ScoringInput input) {
        UUID tenantId = caller.tenantId();
        return heavy.run(Mono.zip(snapshots.fresh(tenantId), live.fresh(tenantId))
                .flatMap(loaded -> {
                    CatalogSnapshot snapshot = loaded.getT1();
                    ModelPlan plan = snapshot.models().require(input.modelId());
                    if (plan.isExternal()) {
                        return explainExternal(tenantId, plan, snapshot, input);
                    }
                    return sampler.inSchemas(tenantId, snapshot.profileSchemaIds(), SAMPLE)
                            .map(others -> Stream.concat(Stream.of(input.customerId()), others.ids().stream())
                                    .toList())
                            .flatMap(keys -> profiles.of(tenantId, snapshot, snapshot.profileSchemaIds(), keys)
                                    .collectList()
                                    .zipWith(features.read(tenantId, snapshot, keys)))
                            .map(read -> breakDown(
                                    plan,
                                    loaded.getT2().of(plan),
                                    snapshot,
                                    input.offerId(),
                                    read.getT1(),
                                    read.getT2()));
                }));
    }

    /** Without a sample to compare with, for which such a model could take long. */
    private Mono<ScoreBreakdown> explainExternal(
            UUID tenantId, ModelPlan plan, CatalogSnapshot snapshot, ToolInput.ScoringInput input) {
        return profiles.of(tenantId, snapshot, snapshot.profileSchemaIds(), List.of(input.customerId()))
                .single()
                .flatMap(own -> external.read(
                        tenantId,
                        plan,
                        snapshot,
                        new ExternalCustomerScores.Question(input.customerId(), own.facts(), null, input.offerId()),
                        scores -> compare(plan, snapshot, input.offerId(), own.profile(), List.of(scores))));
    }

    /** @param members the customer, and then the sample */
    private ScoreBreakdown breakDown(
            ModelPlan plan,
            LiveModels.LoadedModel loaded,
            CatalogSnapshot snapshot,
            @Nullable String offerId,
            List<SampledProfiles.Member> members,
            FeatureReader.Behaviour behaviour) {
        List<CustomerScores> appraisals = members.stream()
                .map(member -> CustomerScores.of(
                        plan,
                        loaded,
                        behaviour.featuresOf(
                                member.profile().customerId(), member.profile().fields(), Json.object(), Json.object()),
                        member.facts(),
                        null))
                .toList();
        return compare(plan, snapshot, offerId, members.get(0).profile(), appraisals);
    }

    private static ScoreBreakdown compare(
            ModelPlan plan,
            CatalogSnapshot snapshot,
            @Nullable String offerId,
            Profile profile,
            List<CustomerScores> appraisals) {
        CustomerScores own = appraisals.get(0);
        OfferPlan offer = offerId != null
                ? snapshot.requireOffer(offerId)
                : snapshot.offers().stream()
                        .filter(one -> one.stopped() == null)
                        .max(Comparator.comparingDouble(one -> own.of(one).propensity()))
                        .orElse(null);
        double score = own.of(offer).propensity();
        OptionalDouble below = appraisals.stream()
                .skip(1)
                .mapToDouble(other -> (Math.signum(score - other.of(offer).propensity()) + 1) / 2)
                .average();

        return new ScoreBreakdown(
                plan.involved().id(),
                plan.model().name(),
                profile.customerId(),
                profile.stored(),
                offer == null ? null : offer.id(),
                offer == null ? null : offer.offer().name(),
                score,
                below.isPresent() ? NumberFormats.percent(below.getAsDouble()) : null,
                appraisals.size() - 1,
                own.explain(offer).stream().map(Feature::of).toList());
    }
}
