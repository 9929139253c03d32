package dev.nextbest.decisioning.engine;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicySet;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.FlowSelector;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.catalog.segment.SegmentMembership;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import dev.nextbest.decisioning.core.contacthistory.Target;
import dev.nextbest.decisioning.core.contacthistory.Window;
import dev.nextbest.decisioning.ml.learner.ActionSpace;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One revision of a tenant's catalog, compiled for deciding. Immutable, and shared by concurrent requests.
 *
 * @param policies all that are active, whichever flows apply them
 *
 * @param budgeted the offers whose usage matters
 * @param reasonNotToDecide set while a restriction is among the {@link UnreadableEntities}
 */
public record CatalogSnapshot(
        long revision,
        ZoneId zone,
        List<OfferPlan> offers,
        Map<String, Target> targets,
        ChannelResolver channelResolver,
        List<String> profileSchemaIds,
        IdSpellings idSpellings,
        SegmentMembership segments,
        ContactPolicySet policies,
        FlowSelector flows,
        MetricSet metrics,
        ModelSet models,
        ActionSpace actions,
        ArmAssigner experiments,
        List<String> budgeted,
        CandidateIndexCache candidateIndexes,
        @Nullable ApiException reasonNotToDecide) {

    public static CatalogSnapshot of(Catalog stored) {
        Catalog catalog = UnreadableEntities.setAside(stored);
        ZoneId zone = TenantSettings.in(catalog).zone();

        Impact impact = Impact.among(catalog.live(Offer.class)
                .map(Entity::spec)
                .filter(offer -> offer.status() == Status.ACTIVE)
                .toList());
        List<OfferPlan> offers = catalog.live(Offer.class)
                .map(offer -> OfferPlan.of(offer, catalog.ordinalOf(offer), catalog, zone, impact))
                .toList();
        ModelSet models = new ModelSet(catalog);
        List<CompiledRule<QualificationRule>> rules = CompiledRule.activeIn(catalog, QualificationRule.class);
        ContactPolicySet policies = new ContactPolicySet(CompiledRule.activeIn(catalog, ContactPolicy.class));
        return new CatalogSnapshot(
                catalog.revision(),
                zone,
                offers,
                catalog.all(Offer.class)
                        .collect(Collectors.toMap(Entity::id, offer -> OfferPlan.targetOf(offer, catalog))),
                new ChannelResolver(catalog),
                DataSchema.ofCustomers(catalog),
                IdSpellings.in(catalog),
                new SegmentMembership(catalog),
                policies,
                new FlowSelector(catalog, rules, policies),
                MetricSet.forDeciding(catalog),
                models,
                OfferSimilarity.in(catalog),
                new ArmAssigner(catalog, models),
                offers.stream()
                        .filter(plan -> plan.stopped() == null
                                && (policies.readUsage()
                                        || plan.offer().budget().limits()))
                        .map(OfferPlan::id)
                        .toList(),
                new CandidateIndexCache(),
                UnreadableEntities.reasonNotToDecide(stored));
    }

    /** Throws a 503 if it may lack one of the tenant's restrictions. */
    public void requireComplete() {
        if (reasonNotToDecide != null) {
            throw reasonNotToDecide;
        }
    }

    /** With its present category. Deleted offers are known too, since their contacts still count. */
    public Target target(String offerId) {
        Target known = targets.get(offerId);
        return known == null ? Target.of(offerId) : known;
    }

    public Optional<OfferPlan> offer(String id) {
        return offers.stream().filter(plan -> plan.id().equals(id)).findFirst();
    }

    /** Throws a 404. */
    public OfferPlan requireOffer(String id) {
        return offer(id)
                .orElseThrow(
                        () -> ApiException.notFound("There is no offer with the id %s.".formatted(Text.quote(id))));
    }

    /** Each with the running flows in which it scores. */
    public Map<ModelPlan, List<FlowPlan>> modelsInUse() {
        Map<ModelPlan, List<FlowPlan>> uses = new LinkedHashMap<>();
        flows.running()
                .forEach(flow -> experiments
                        .modelsOf(flow)
                        .forEach(model -> uses.computeIfAbsent(model, unused -> new ArrayList<>())
                                .add(flow)));
        return uses;
    }

    /** The models, and for those that serve a running uplift flow, their models of uplift. */
    public List<ModelPlan> modelsInTraining() {
        Stream<ModelPlan> ofUplift = flows.running()
                .flatMap(flow -> Stream.ofNullable(flow.uplift())
                        .flatMap(uplift ->
                                experiments.modelsOf(flow).stream().map(model -> model.forGoal(uplift.goalId()))));
        return Stream.concat(models.all().stream(), ofUplift.distinct()).toList();
    }

    public List<Window> contactHistoryWindows(ZonedDateTime now) {
        return Stream.concat(policies.windows(now).stream(), metrics.windows(now))
                .toList();
    }

    /** @param ordinals as a decision gives them */
    public Stream<OfferPlan> offersAmong(BitSet ordinals) {
        return offers().stream().filter(plan -> ordinals.get(plan.ordinal()));
    }
}
