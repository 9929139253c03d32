package dev.nextbest.decisioning.catalog.flow;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.constraint.EntityReference;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The steps of a decision. Edits go to its draft, and only its latest {@link FlowVersion} runs.
 *
 * @param status publishing makes it active; a paused or archived flow does not run
 * @param autoAssembly whether offers that become active after publishing join its inventory
 * @param isDefault whether it serves the requests that name no flow and match no route
 */
@Spec.Named("decision_flow")
public record DecisionFlow(
        @NotBlank @Size(min = 1, max = 255) String key,
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("draft") Status status,
        @Default("true") boolean autoAssembly,
        @Default("false") boolean isDefault,
        @Default("{}") @Valid FlowConfig draftConfig)
        implements Spec, HasComparisons {
    public static final String DEFAULT_KEY = "default";

    static DecisionFlow standard(boolean isDefault) {
        return new DecisionFlow(
                DEFAULT_KEY,
                "Default flow",
                "Every active offer, with all rules and policies.",
                Status.DRAFT,
                true,
                isDefault,
                FlowConfig.standard());
    }

    /** Throws a 400 for a key that no flow has. */
    public static void requireKey(String key, Catalog catalog) {
        if (!key.equals(DEFAULT_KEY)
                && catalog.live(DecisionFlow.class)
                        .noneMatch(flow -> flow.spec().key.equals(key))) {
            throw ApiException.badRequest(
                    "decisionFlowKey: there is no decision flow with the key %s.".formatted(Text.quote(key)));
        }
    }

    DecisionFlow published(FlowConfig config) {
        return new DecisionFlow(key, name, description, Status.ACTIVE, autoAssembly, isDefault, config);
    }

    DecisionFlow asDefault(boolean chosen) {
        return new DecisionFlow(key, name, description, status, autoAssembly, chosen, draftConfig);
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("key", key, ""));
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        MetricSet.requireKnown(draftConfig.fieldsRead(), edit.catalog());
        EntityReference.requireNewOnesLive(
                draftConfig.references(),
                before instanceof DecisionFlow old ? old.draftConfig.references() : Stream.empty(),
                edit);
        List<String> known =
                before instanceof DecisionFlow old ? old.draftConfig.modelKeys().toList() : List.of();
        draftConfig
                .modelKeys()
                .filter(modelKey -> !known.contains(modelKey))
                .forEach(modelKey -> ModelSet.requireKey("modelKey", modelKey, edit.catalog()));
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        if (!status.stopped() && FlowVersion.latest(id, catalog).isPresent()) {
            throw ApiException.conflict(
                    "The flow %s is published and running. Pause or archive it first.".formatted(Text.quote(name)));
        }
    }

    @Override
    public Stream<Comparison> comparisons() {
        return draftConfig.filters().stream().flatMap(Criterion::comparisons);
    }
}
