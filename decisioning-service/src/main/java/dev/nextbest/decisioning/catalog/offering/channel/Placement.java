package dev.nextbest.decisioning.catalog.offering.channel;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * A position on a channel, such as the home page's banner.
 *
 * @param maxSlots how many offers it shows at once
 * @param schema the content that it can render, as a note for those who write creatives
 * @param targeting for whom it is filled at all
 */
@Spec.Named("placement")
public record Placement(
        String channelId,
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("banner") @Size(min = 1, max = 64) String slotType,
        @Default("1") @Min(1) @Max(50) int maxSlots,

        @NoEffect("It is a note for those who write creatives.") @Default("{}")
        ObjectNode schema,

        @Default("{}") Condition targeting)
        implements Spec, ReadsFields, HasComparisons {

    /** Throws a 400 if the placement, when there is one, is on another channel. */
    public static void requireOnChannel(@Nullable String placementId, String channelId, Catalog catalog) {
        if (catalog.find(Placement.class, placementId)
                .filter(placement -> !placement.spec().channelId().equals(channelId))
                .isPresent()) {
            throw ApiException.badRequest(
                    "placementId is on another channel than channelId. Change both, or clear placementId.");
        }
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("name", name, channelId));
    }

    @Override
    public Stream<FieldPath> fieldsRead() {
        return targeting.compile("targeting").fields();
    }

    @Override
    public List<Parent> parents() {
        return List.of(new Parent("channelId", Channel.class, channelId));
    }

    @Override
    public void checkReadable() {
        targeting.compile("targeting");
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
    }

    @Override
    public Stream<Comparison> comparisons() {
        return targeting.compile("targeting").comparisons();
    }
}
