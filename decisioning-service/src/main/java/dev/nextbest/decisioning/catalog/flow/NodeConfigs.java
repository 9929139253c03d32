package dev.nextbest.decisioning.catalog.flow;

import com.fasterxml.jackson.annotation.JsonAlias;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.constraint.ScopedRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.constraint.qualification.QualificationRule;
import dev.nextbest.decisioning.catalog.experiment.Experiment;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.category.SubCategory;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.catalog.schema.DataSchema;
import dev.nextbest.decisioning.core.formula.Formula;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The configs of the {@link NodeType}s. */
public final class NodeConfigs {
    private NodeConfigs() {}

    interface Config {
        default void validate() {}

        default Stream<EntityReference> references() {
            return Stream.empty();
        }
    }

    enum InventoryScope {
        ALL,
        CATEGORY,
        SUBCATEGORY,
        @JsonAlias({"offer", "offers"})
        MANUAL
    }

    /** The offers in any of the three lists, or all offers if they are empty. */
    record Inventory(
            @Nullable InventoryScope scope,
            @Default("[]") List<String> categoryIds,
            @Default("[]") List<String> subCategoryIds,
            @Default("[]") List<String> offerIds,
            @Default("[\"active\"]") List<Status> includeStatuses)
            implements Config {
        boolean listsAnything() {
            return !(categoryIds.isEmpty() && subCategoryIds.isEmpty() && offerIds.isEmpty());
        }

        @Override
        public void validate() {
            if (scope != null && listsAnything() == (scope == InventoryScope.ALL)) {
                throw ApiException.badRequest(
                        "inventory: the scope all takes no ids, and every other scope needs categoryIds, subCategoryIds or offerIds.");
            }
            if (!includeStatuses.equals(List.of(Status.ACTIVE))) {
                throw ApiException.badRequest(
                        "inventory: includeStatuses must be [\"active\"]; no other offer is ever recommended.");
            }
        }

        @Override
        public Stream<EntityReference> references() {
            return Stream.of(
                            EntityReference.to("categoryIds", Category.class, categoryIds.stream()),
                            EntityReference.to("subCategoryIds", SubCategory.class, subCategoryIds.stream()),
                            EntityReference.to("offerIds", Offer.class, offerIds.stream()))
                    .flatMap(Function.identity());
        }
    }

    /** Which creatives fit a placement. */
    public enum PlacementMatch {
        /** Those made for it, and those for its whole channel. */
        ANY,
        /** Only those made for it. */
        EXACT,
        /** All of its channel. */
        NONE
    }

    /** @param requireCreative also when the request names no channel */
    public record MatchCreatives(
            @Default("true") boolean requireCreative,
            @Default("any") PlacementMatch placementMatchMode) implements Config {}

    /** Adds to the profile the rows of these schemas whose key is the value of the field {@code lookupKey}. */
    public record Enrich(
            @Default("customer_id") String lookupKey,
            @Default("[]") @Size(max = 10) List<String> schemaIds) implements Config {
        public FieldPath key() {
            return FieldPath.require(lookupKey, "enrich: lookupKey");
        }

        @Override
        public void validate() {
            if (!DataSchema.isCustomerId(key().name()) && schemaIds.isEmpty()) {
                throw ApiException.badRequest("enrich: lookupKey needs schemaIds to look in.");
            }
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to("schemaIds", DataSchema.class, schemaIds.stream());
        }
    }

    enum Selection {
        ALL,
        SELECTED,
        NONE;

        <T extends ScopedRule> List<CompiledRule<T>> of(List<CompiledRule<T>> active, List<String> ids) {
            return active.stream()
                    .filter(rule -> this == ALL || ids.contains(rule.id()))
                    .toList();
        }

        void validate(List<String> ids, String field) {
            if (ids.isEmpty() == (this == SELECTED)) {
                throw ApiException.badRequest(
                        "%s goes with the mode selected, and that mode needs it.".formatted(field));
            }
        }
    }

    record Qualify(
            @Default("all") Selection mode,
            @JsonAlias("ruleIds") @Default("[]") List<String> qualificationRuleIds) implements Config {
        @Override
        public void validate() {
            mode.validate(qualificationRuleIds, "qualificationRuleIds");
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to("qualificationRuleIds", QualificationRule.class, qualificationRuleIds.stream());
        }
    }

    record ApplyPolicies(
            @Default("all") Selection mode,
            @JsonAlias("policyIds") @Default("[]") List<String> contactPolicyIds) implements Config {
        @Override
        public void validate() {
            mode.validate(contactPolicyIds, "contactPolicyIds");
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to("contactPolicyIds", ContactPolicy.class, contactPolicyIds.stream());
        }
    }

    /** How an offer's score is made. */
    public enum ScoreMethod {
        @JsonAlias("prie")
        FORMULA,
        PRIORITY_WEIGHTED,
        PROPENSITY,
        /** Propensity times value, less the cost of the contact. */
        EXPECTED_VALUE,
        /** What the offer adds to the chance of a goal, times value, less the cost of the contact. */
        UPLIFT;

        public boolean ranksByMoney() {
            return this == EXPECTED_VALUE || this == UPLIFT;
        }
    }

    /** The exponents of PRIE. */
    public record Weights(
            @Default("0.4") @Min(0) double propensityWeight,
            @Default("0.2") @Min(0) double relevanceWeight,
            @Default("0.3") @Min(0) double impactWeight,
            @Default("0.1") @Min(0) double emphasisWeight) {}

    /** A model's part of a flow's customers. */
    public record ModelShare(
            @Size(min = 1, max = 255) String modelKey,
            @Min(0) @Max(1_000_000) double weight) {}

    /** @param experimentId decides while it is active; otherwise the weights do, which measures nothing */
    public record ChampionChallenger(
            @Default("false") boolean enabled,
            @Nullable String experimentId,
            @Nullable @Valid ModelShare champion,
            @Default("[]") @Size(max = 10) List<@Valid ModelShare> challengers) {
        /** Empty unless it splits customers by itself. */
        public List<ModelShare> shares() {
            return enabled
                    ? Stream.concat(Stream.ofNullable(champion), challengers.stream())
                            .filter(share -> share.weight > 0)
                            .toList()
                    : List.of();
        }
    }

    /**
     * @param formula only for that method
     * @param modelKey by default the tenant's champion
     * @param learnValue false keeps every offer at its stated value
     * @param controlPercent of the customers, who get no offer; like {@code goalId}, only for uplift
     */
    public record Score(
            @Default("formula") ScoreMethod method,
            @Default("{}") @Valid Weights formula,
            @Nullable @Size(min = 1, max = 255) String modelKey,
            @Default("{}") @Valid ChampionChallenger championChallenger,
            @Default("true") boolean learnValue,
            @Nullable @Size(min = 1, max = 255) String goalId,
            @Default("10") @Min(0) @Max(100) double controlPercent)
            implements Config {
        public static final Score STANDARD = Binder.bindStored(Json.object(), Score.class);
        public static final Score BY_PRIORITY =
                Binder.bindStored(Json.object().put("method", "priority_weighted"), Score.class);

        public Score weighted(Weights weights) {
            return new Score(
                    ScoreMethod.FORMULA, weights, modelKey, championChallenger, true, null, STANDARD.controlPercent);
        }

        /** Those of each factor in the score, whatever the method. */
        public Weights exponents() {
            return switch (method) {
                case FORMULA -> formula;
                case PROPENSITY, EXPECTED_VALUE, UPLIFT -> new Weights(1, 0, 0, 0);
                case PRIORITY_WEIGHTED -> new Weights(0, 0, 0, 1);
            };
        }

        Stream<String> modelKeys() {
            return Stream.concat(
                    Stream.ofNullable(modelKey),
                    championChallenger.shares().stream().map(ModelShare::modelKey));
        }

        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to(
                    "experimentId", Experiment.class, Stream.ofNullable(championChallenger.experimentId));
        }

        @Override
        public void validate() {
            if (Math.abs(formula.propensityWeight
                            + formula.relevanceWeight
                            + formula.impactWeight
                            + formula.emphasisWeight
                            - 1)
                    > 1e-6) {
                throw ApiException.badRequest("score: the four weights of formula must add up to 1.");
            }
            if (method != ScoreMethod.FORMULA && !formula.equals(Binder.bindStored(Json.object(), Weights.class))) {
                throw ApiException.badRequest("score: formula needs the method formula.");
            }
            if (championChallenger.enabled && method == ScoreMethod.PRIORITY_WEIGHTED) {
                throw ApiException.badRequest("score: championChallenger needs a method that uses a model.");
            }
            if (championChallenger.enabled
                    && championChallenger.experimentId == null
                    && championChallenger.shares().isEmpty()) {
                throw ApiException.badRequest(
                        "score: championChallenger needs an experimentId, or models with weights above 0.");
            }
            validateObjective();
        }

        private void validateObjective() {
            if (!learnValue && !method.ranksByMoney()) {
                throw ApiException.badRequest("score: learnValue needs the method expected_value or uplift.");
            }
            if (method == ScoreMethod.UPLIFT && goalId == null) {
                throw ApiException.badRequest("score: the method uplift needs a goalId. GET /goals lists them.");
            }
            if (method != ScoreMethod.UPLIFT && (goalId != null || controlPercent != STANDARD.controlPercent)) {
                throw ApiException.badRequest("score: goalId and controlPercent need the method uplift.");
            }
        }
    }

    /** How the best offers are taken. */
    public enum RankMethod {
        @JsonAlias({"topN", "top-n", "topn"})
        TOP_N,
        /** The best of each category before the second best of any. */
        DIVERSITY
    }

    /** @param maxCandidates lowers a request's {@code limit} */
    public record Rank(
            @Default("top_n") RankMethod method,
            @Default("50") @Min(1) @Max(50) int maxCandidates,
            @Default("50") @Min(1) @Max(50) int maxPerCategory)
            implements Config {}

    /** @param count by default the placement's {@code maxSlots} */
    public record PlacementCount(
            @JsonAlias("id") String placementId,
            @Nullable @Min(1) @Max(50) Integer count) {}

    /** @param allowPartial false empties a channel's placements when one of them stays empty */
    public record Group(
            @Default("[]") @Size(max = 20) List<@Valid PlacementCount> placements,
            @Default("true") boolean allowPartial)
            implements Config {
        @Override
        public Stream<EntityReference> references() {
            return EntityReference.to(
                    "placements", Placement.class, placements.stream().map(PlacementCount::placementId));
        }
    }

    record Extra(
            @NotBlank @Size(max = 255) String name,
            @JsonAlias("expression") String formula) {
        Formula compile() {
            return Formula.compile(formula, "compute: " + Text.quote(name));
        }
    }

    record Compute(
            @JsonAlias("fields") @Size(min = 1, max = 20) List<@Valid Extra> extras) implements Config {
        @Override
        public void validate() {
            extras.forEach(Extra::compile);
        }
    }

    enum ResponseFormat {
        STANDARD
    }

    record Response(@Default("standard") ResponseFormat responseFormat) implements Config {}
}
