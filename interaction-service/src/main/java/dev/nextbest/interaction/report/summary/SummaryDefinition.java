package dev.nextbest.interaction.report.summary;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.ReadOnly;
import dev.nextbest.common.text.Text;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A way to group outcomes and sum them over calendar periods. */
@Spec.Named("summary_definition")
public record SummaryDefinition(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("[]") @Size(max = 8) List<Dimension> dimensions,
        @Default("[\"count\"]") @Size(min = 1, max = 4) List<Aggregate> aggregates,
        @Default("[\"1d\"]") @Size(min = 1, max = 5) List<SummaryWindow> windows,
        @Default("active") State status,
        @ReadOnly @Default("false") boolean isSystem)
        implements Spec {
    static final SummaryDefinition SYSTEM = new SummaryDefinition(
            "Offer Interactions",
            "Outcomes and their value by offer, channel, direction and type.",
            List.of(Dimension.OFFER_ID, Dimension.CHANNEL_ID, Dimension.DIRECTION, Dimension.OUTCOME_KEY),
            List.of(Aggregate.COUNT, Aggregate.SUM_VALUE),
            List.of(SummaryWindow.DAY, SummaryWindow.WEEK, SummaryWindow.MONTH),
            State.ACTIVE,
            true);

    /** What outcomes can be grouped by. Categories and placement types are the present ones. */
    public enum Dimension {
        OFFER_ID("d.offer_id"),
        CREATIVE_ID("nullif(d.creative_id, '')"),
        CATEGORY_ID("coalesce(offer.category_id, sub.category_id)"),
        SUB_CATEGORY_ID("offer.sub_category_id"),
        CHANNEL_ID("nullif(d.channel_id, '')"),
        PLACEMENT_TYPE("placement.slot_type"),
        DIRECTION("d.direction"),
        OUTCOME_KEY("d.type");

        final String sql;

        Dimension(String sql) {
            this.sql = sql;
        }
    }

    /** What a row can state of its outcomes. */
    public enum Aggregate {
        COUNT,
        SUM_VALUE,
        LAST_CONTACT,
        DISTINCT_OFFERS
    }

    /** An inactive definition keeps its figures as they were when it stopped. */
    public enum State {
        ACTIVE,
        INACTIVE
    }

    static boolean isRunning(Entity<SummaryDefinition> definition) {
        return definition.live() && definition.spec().status == State.ACTIVE;
    }

    /** A duplicate name is a 400 here, unlike elsewhere, so {@link #checkSave} looks for it. */
    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.empty();
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (edit.catalog()
                .live(SummaryDefinition.class)
                .map(Entity::spec)
                .anyMatch(other -> !other.equals(before) && other.name.equals(name))) {
            throw ApiException.badRequest(
                    "Another summary definition with the name %s already exists.".formatted(Text.quote(name)));
        }
        if (before instanceof SummaryDefinition old
                && old.isSystem
                && !Set.copyOf(old.dimensions).equals(Set.copyOf(dimensions))) {
            throw ApiException.badRequest(
                    "The dimensions of the system definition cannot change. Create a definition of your own.");
        }
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        if (isSystem) {
            throw ApiException.badRequest(
                    "The system definition cannot be deleted. Set its status to inactive instead.");
        }
    }
}
