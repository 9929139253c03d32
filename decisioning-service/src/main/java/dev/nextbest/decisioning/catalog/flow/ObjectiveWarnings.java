package dev.nextbest.decisioning.catalog.flow;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.model.ModelPlan;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** What would keep a flow that ranks by money from earning it. */
final class ObjectiveWarnings {
    private static final int NAMES_SHOWN = 5;

    private ObjectiveWarnings() {}

    static List<String> of(FlowConfig config, Catalog catalog) {
        NodeConfigs.Score score = config.oneOrDefault(NodeConfigs.Score.class);
        if (!score.method().ranksByMoney()) {
            return List.of();
        }
        List<Offer> offers = activeOffers(config.oneOrDefault(NodeConfigs.Inventory.class), catalog);
        List<String> warnings = new ArrayList<>();
        naming(offers, offer -> !offer.hasValue())
                .ifPresent(names -> warnings.add(
                        "These offers have neither a revenueValue nor a margin, so they count as worth 0 until a conversion reports a value: %s. Give them one."
                                .formatted(names)));
        if (score.goalId() != null) {
            naming(offers, Offer::mandatory)
                    .ifPresent(names ->
                            warnings.add("The control group gets no offer from this flow, not even a mandatory one: %s."
                                    .formatted(names)));
            modelWarning(score, catalog).ifPresent(warnings::add);
        }
        if (score.goalId() != null && score.controlPercent() == 0) {
            warnings.add("Without a control group the flow's uplift cannot be measured. Set controlPercent above 0.");
        }
        return warnings;
    }

    private static Optional<String> modelWarning(NodeConfigs.Score score, Catalog catalog) {
        ModelSet models = new ModelSet(catalog);
        return (score.modelKey() == null ? Optional.of(models.champion()) : models.withKey(score.modelKey()))
                .map(ModelPlan::model)
                .filter(model -> !model.modelType().isRegression())
                .map(model ->
                        "The model %s cannot predict what happens without an offer, so an adaptive model learns this flow's uplift."
                                .formatted(Text.quote(model.key())));
    }

    private static List<Offer> activeOffers(NodeConfigs.Inventory inventory, Catalog catalog) {
        return catalog.live(Offer.class)
                .filter(offer -> offer.spec().status() == Status.ACTIVE)
                .filter(offer -> !inventory.listsAnything()
                        || inventory.offerIds().contains(offer.id())
                        || offer.spec()
                                .categoryIn(catalog)
                                .filter(category -> inventory.categoryIds().contains(category.id()))
                                .isPresent()
                        || inventory
                                .subCategoryIds()
                                .contains(requireNonNullElse(offer.spec().subCategoryId(), "")))
                .map(Entity::spec)
                .toList();
    }

    private static Optional<String> naming(List<Offer> offers, Predicate<Offer> concerned) {
        List<String> names = offers.stream()
                .filter(concerned)
                .map(offer -> Text.quote(offer.name()))
                .toList();
        String more = names.size() > NAMES_SHOWN ? " and %d more".formatted(names.size() - NAMES_SHOWN) : "";
        return names.isEmpty()
                ? Optional.empty()
                : Optional.of(names.stream().limit(NAMES_SHOWN).collect(Collectors.joining(", ", "", more)));
    }
}
