package dev.nextbest.interaction.goal;

import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.Criterion;
import dev.nextbest.common.condition.EventProperties;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.event.CustomerEvent;
import dev.nextbest.common.event.PastEvents;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says which events are conversions. Such an event is credited to the customer's latest impression in the window before it, and is organic if
 * there is none.
 *
 * @param condition on the event's properties
 * @param valueProperty the property that holds the conversion's value
 * @param offerIds only the impressions of these offers count
 * @param offerProperty the property that holds the id or name of the offer whose impressions count, or a list of them
 * @param acceptBrowserEvents whether events that come with a browser key count. They never have a value.
 */
@Spec.Named("goal")
public record Goal(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("active") Status status,

        @NotBlank @Size(min = 1, max = CustomerEvent.MAX_TYPE_LENGTH)
        String eventType,

        @Default("{}") Condition condition,
        @Nullable @Size(min = 1, max = 255) String valueProperty,
        @Default("[]") @Size(max = 1000) List<@Size(max = 255) String> offerIds,
        @Nullable @Size(min = 1, max = 255) String offerProperty,
        @Default("604800") @Min(1) @Max(MAX_WINDOW_SECONDS) int windowSeconds,
        @Default("false") boolean acceptBrowserEvents)
        implements Spec {
    private static final int MAX_WINDOW_SECONDS = 365 * 24 * 3600;
    private static final int MAX_GOALS = 100;

    public Goal {
        eventType = Text.plain(eventType);
    }

    @Override
    public void checkReadable() {
        usage();
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (offerProperty != null && !offerIds.isEmpty()) {
            throw ApiException.badRequest("Give offerIds or offerProperty, not both.");
        }
        if (edit.catalog()
                        .live(Goal.class)
                        .filter(other -> !other.spec().equals(before))
                        .count()
                >= MAX_GOALS) {
            throw ApiException.badRequest("A tenant may have 100 goals. Delete one first.");
        }
        usage();
    }

    /** Throws a 400 if it reads anything but the event's properties. */
    public PastEvents.Usage usage() {
        Stream<FieldPath> read = Stream.of(criterion().fields(), value().stream(), offer().stream())
                .flatMap(fields -> fields);
        return new PastEvents.Usage(
                eventType, acceptBrowserEvents, read.map(FieldPath::written).toList());
    }

    Criterion criterion() {
        return EventProperties.criterion(condition, "condition");
    }

    Optional<FieldPath> value() {
        return Optional.ofNullable(valueProperty).map(name -> EventProperties.property(name, "valueProperty"));
    }

    Optional<FieldPath> offer() {
        return Optional.ofNullable(offerProperty).map(name -> EventProperties.property(name, "offerProperty"));
    }
}
