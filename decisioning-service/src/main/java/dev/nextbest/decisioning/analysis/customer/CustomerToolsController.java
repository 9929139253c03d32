package dev.nextbest.decisioning.analysis.customer;

import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.engine.Explanation;
import dev.nextbest.decisioning.engine.Stage;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import dev.nextbest.decisioning.serving.recommend.DecisionStore;
import dev.nextbest.decisioning.serving.recommend.DryRunner;
import dev.nextbest.decisioning.serving.recommend.Recommendation;
import dev.nextbest.decisioning.state.experiment.EnrolmentStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import io.swagger.v3.oas.annotations.Hidden;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The intelligence tools about one customer. */
@Hidden
@RestController
class CustomerToolsController {

    /**
     * @param offers what would happen now; with an offerId, only that offer
     * @param lastDecision what did happen last time; null if they never had a decision
     */
    record DecisionWalkthrough(
            String customerId,
            boolean knownCustomer,
            String decisionFlowKey,
            String summary,
            List<Step> funnel,
            List<OfferStanding> offers,
            @Nullable Recommendation lastDecision) {}

    /** @param dropped the names of the offers */
    record Step(Stage stage, int entered, List<String> dropped) {}

    record SideBySide(String customerId, boolean knownCustomer, List<OfferStanding> offers) {}

    private final SnapshotCache snapshots;
    private final DryRunner dryRunner;
    private final DecisionStore decisions;
    private final EnrolmentStore enrolments;
    private final CatalogStore store;

    CustomerToolsController(
            SnapshotCache snapshots,
            DryRunner dryRunner,
            DecisionStore decisions,
            EnrolmentStore enrolments,
            CatalogStore store) {
        this.snapshots = snapshots;
        this.dryRunner = dryRunner;
        this.decisions = decisions;
        this.enrolments = enrolments;
        this.store = store;
    }

    @PostMapping(ToolInput.PATH + "explainDecision")
    @Requires(Access.VIEWER)
    Mono<DecisionWalkthrough> explain(Caller caller, @RequestBody ToolInput.DecisionInput input) {
        return snapshots
                .fresh(caller.tenantId())
                .doOnNext(snapshot -> {
                    snapshot.flows().require(input.decisionFlowKey());
                    Optional.ofNullable(input.channel()).ifPresent(snapshot.channelResolver()::require);
                })
                .then(Mono.defer(() -> dryRunner.decideAll(
                        caller.tenantId(), input.customerId(), input.channel(), input.decisionFlowKey())))
                .zipWith(decisions
                        .latestFor(caller.tenantId(), input.customerId())
                        .singleOptional())
                .publishOn(Schedulers.parallel())
                .map(found -> walkthrough(
                        found.getT1(), input.offerId(), found.getT2().orElse(null)));
    }

    @PostMapping(ToolInput.PATH + "compareOfferEligibility")
    @Requires(Access.VIEWER)
    Mono<SideBySide> compare(Caller caller, @RequestBody ToolInput.OfferComparison input) {
        return dryRunner
                .decideAll(caller.tenantId(), input.customerId(), null, null)
                .map(result -> new SideBySide(
                        result.request().customerKey(),
                        result.profile().stored(),
                        OfferStanding.of(input.offerIds(), result)));
    }

    @PostMapping(ToolInput.PATH + "listCustomerSuppressions")
    @Requires(Access.VIEWER)
    Mono<Suppressions> suppressions(Caller caller, @RequestBody ToolInput.OneCustomer input) {
        return dryRunner
                .decideAll(caller.tenantId(), input.customerId(), null, null)
                .map(Suppressions::in);
    }

    /** For the journey, which the interaction service puts together. */
    @PostMapping("/internal/enrolments")
    @Requires(Access.VIEWER)
    Mono<List<EnrolmentStore.Membership>> enrolments(Caller caller, @RequestBody ToolInput.OneCustomer input) {
        return store.fresh(caller.tenantId())
                .flatMap(catalog -> enrolments.of(caller.tenantId(), input.customerId(), catalog));
    }

    private static DecisionWalkthrough walkthrough(
            DecisionResult result, @Nullable String offerId, @Nullable Recommendation last) {
        List<OfferStanding> offers =
                offerId == null ? OfferStanding.allIn(result) : OfferStanding.of(List.of(offerId), result);
        String summary = offerId == null
                ? NumberFormats.say(
                        "The customer qualifies for %d of %d offers.%s",
                        result.decision().qualified(),
                        offers.size(),
                        result.context().strategy().control()
                                ? " They are in the flow's control group, which gets none."
                                : "")
                : "%s is %s. %s"
                        .formatted(
                                Text.quote(offers.get(0).offerName()),
                                offers.get(0).eligible() ? "eligible" : "blocked",
                                offers.get(0).primaryReason());
        return new DecisionWalkthrough(
                result.request().customerKey(),
                result.profile().stored(),
                result.context().flow().key(),
                summary,
                funnel(result.decision().explain()),
                offers,
                last);
    }

    private static List<Step> funnel(List<Explanation> explanations) {
        List<Step> steps = new ArrayList<>();
        int entered = explanations.size();
        for (Stage stage : Stage.values()) {
            List<String> dropped = explanations.stream()
                    .filter(offer -> offer.stage() == stage && offer.verdict() != Explanation.Verdict.SELECTED)
                    .map(Explanation::offerName)
                    .toList();
            steps.add(new Step(stage, entered, dropped));
            entered -= dropped.size();
        }
        return steps;
    }
}
