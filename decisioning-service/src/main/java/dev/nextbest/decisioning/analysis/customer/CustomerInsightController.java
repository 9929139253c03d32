package dev.nextbest.decisioning.analysis.customer;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.schema.Profile;
import dev.nextbest.decisioning.core.contacthistory.InteractionAggregate;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.serving.recommend.DecisionResult;
import dev.nextbest.decisioning.serving.recommend.DryRunner;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Explains a customer's standing by a dry run of the live decision. */
@RestController
@RequestMapping("/api/v1/customers/{id}")
@Tag(name = "Customers")
class CustomerInsightController {
    record Eligibility(
            String customerId,
            ObjectNode customer,
            Instant evaluatedAt,
            EligibilitySummary summary,
            List<OfferStanding> offers) {}

    record EligibilitySummary(int total, long eligible, long blocked) {}

    enum Standing {
        ELIGIBLE,
        BLOCKED
    }

    record WhyNot(
            String customerId,
            String offerId,
            String offerName,
            Standing verdict,
            String summary,
            Findings qualification,
            Findings contactPolicy) {}

    record Findings(boolean passed, List<Obstacle> failures) {
        static Findings of(List<Obstacle> failures) {
            return new Findings(failures.isEmpty(), failures);
        }
    }

    /** @param history what has happened so far, summed by outcome type, offer, creative and channel */
    record CustomerProfile(
            String customerId,
            ObjectNode attributes,
            List<Ref> segments,
            ObjectNode metrics,
            Set<String> optedOut,
            List<InteractionAggregate> history) {}

    private final DryRunner dryRunner;
    private final ContactHistoryStore contactHistory;

    CustomerInsightController(DryRunner dryRunner, ContactHistoryStore contactHistory) {
        this.dryRunner = dryRunner;
        this.contactHistory = contactHistory;
    }

    @GetMapping("/eligibility")
    @Requires(Access.VIEWER)
    @Operation(summary = "Every offer's standing with a customer, with every check that it fails")
    Mono<Eligibility> eligibility(
            Caller caller,
            @PathVariable("id") String given,
            @RequestParam(required = false) @Nullable String channel,
            @RequestParam(required = false) @Nullable String decisionFlowKey) {
        String id = Customer.idOf(given);
        return decide(caller, id, channel, decisionFlowKey).map(result -> {
            List<OfferStanding> offers = OfferStanding.allIn(result);
            long eligible = offers.stream().filter(OfferStanding::eligible).count();
            return new Eligibility(
                    id,
                    result.profile().fields(),
                    result.context().now().toInstant(),
                    new EligibilitySummary(offers.size(), eligible, offers.size() - eligible),
                    offers);
        });
    }

    @GetMapping("/why-not/{offerId}")
    @Requires(Access.VIEWER)
    @Operation(summary = "Why a customer would or would not get an offer")
    Mono<WhyNot> whyNot(
            Caller caller,
            @PathVariable("id") String given,
            @PathVariable String offerId,
            @RequestParam(required = false) @Nullable String channel,
            @RequestParam(required = false) @Nullable String decisionFlowKey) {
        String id = Customer.idOf(given);
        return decide(caller, id, channel, decisionFlowKey)
                .map(result -> OfferStanding.of(List.of(offerId), result).get(0))
                .map(offer -> new WhyNot(
                        id,
                        offerId,
                        offer.offerName(),
                        offer.eligible() ? Standing.ELIGIBLE : Standing.BLOCKED,
                        offer.primaryReason(),
                        Findings.of(offer.failedRules()),
                        Findings.of(offer.blockedPolicies())));
    }

    @GetMapping("/suppressions")
    @Requires(Access.VIEWER)
    @Operation(summary = "The policies, opt-outs and budgets that hold offers back now, by offer and channel")
    Mono<Suppressions> suppressions(
            Caller caller, @PathVariable("id") String given, @RequestParam(required = false) @Nullable String channel) {
        String id = Customer.idOf(given);
        return decide(caller, id, channel, null).map(Suppressions::in);
    }

    @GetMapping("/profile")
    @Requires(Access.VIEWER)
    @Operation(summary = "A customer's attributes, segments, metrics, opt-outs and summed history")
    Mono<CustomerProfile> profile(Caller caller, @PathVariable("id") String given) {
        String id = Customer.idOf(given);
        return decide(caller, id, null, null)
                .flatMap(result -> contactHistory
                        .read(
                                caller.tenantId(),
                                List.of(id),
                                result.snapshot().idSpellings(),
                                LookbackRange.LIFETIME,
                                result.snapshot()::target)
                        .map(found -> profile(
                                result,
                                LookbackRange.total(
                                        found.values().stream().flatMap(history -> history.lifetime().stream())))));
    }

    private static CustomerProfile profile(DecisionResult result, List<InteractionAggregate> history) {
        Profile profile = result.profile();
        Set<String> optedOut = result.context().consent().optedOut();
        if (!profile.stored()
                && history.isEmpty()
                && optedOut.isEmpty()
                && result.context()
                        .metrics()
                        .eventValues()
                        .valueStream()
                        .noneMatch(CustomerInsightController::showsEvents)) {
            throw ApiException.notFound(
                    "Nothing is known of the customer %s.".formatted(Text.quote(profile.customerId())));
        }
        return new CustomerProfile(
                profile.customerId(),
                profile.fields(),
                result.snapshot().segments().named(result.context().segments()),
                result.context().metrics().overall(),
                optedOut,
                history);
    }

    private Mono<DecisionResult> decide(
            Caller caller, String customerId, @Nullable String channel, @Nullable String flowKey) {
        return dryRunner.decideAll(caller.tenantId(), customerId, channel, flowKey);
    }

    /** A count or a sum is zero for somebody of whom nothing is known, too. */
    private static boolean showsEvents(JsonNode value) {
        return value.isNumber() && value.decimalValue().signum() != 0;
    }
}
