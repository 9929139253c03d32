package dev.nextbest.decisioning.catalog.offering.creative;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.NoEffect;
import dev.nextbest.common.json.OneLegalValue;
import dev.nextbest.decisioning.catalog.Dispensable;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import dev.nextbest.decisioning.catalog.offering.channel.Placement;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * How an offer looks on one channel.
 *
 * @param placementId null fits every placement of the channel
 * @param templateEngine without one, the content has placeholders and nothing else
 * @param content any JSON; its strings are templates
 * @param weight its share among the offer's creatives that fit a request; 0 is never chosen
 * @param metrics the tenant's own figures about it
 */
@Spec.Named("creative")
public record Creative(
        @NotBlank @Size(min = 1, max = 255) String name,
        String offerId,
        String channelId,
        @Nullable String placementId,
        @Default("draft") Status status,
        @Default("email_html") TemplateType templateType,
        @Nullable TemplateEngine templateEngine,
        @Default("{}") ObjectNode content,
        @Default("[]") @Size(max = 100) List<@Valid Variable> personalization,
        @OneLegalValue("{}") @Default("{}") ObjectNode constraints,
        @Nullable @Size(max = 255) String abTestVariant,
        @Default("100") @Min(0) @Max(100) int weight,

        @NoEffect("It holds your own figures about the creative.") @Default("{}")
        ObjectNode metrics)
        implements Spec, ReadsFields, Dispensable {

    /**
     * A name that the content may use as a placeholder.
     *
     * @param source a field, as in a condition; by default the variable's own name
     */
    public record Variable(
            @NotBlank @Size(min = 1, max = 255) String variable,
            @Nullable String source,
            @Default("") @Size(max = 2000) String fallback) {
        /** Throws a 400 if the source names no field. */
        public FieldPath field() {
            return FieldPath.require(requireNonNullElse(source, variable), "personalization.source");
        }
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.empty();
    }

    @Override
    public List<Parent> parents() {
        return List.of(
                new Parent("offerId", Offer.class, offerId),
                new Parent("channelId", Channel.class, channelId),
                new Parent("placementId", Placement.class, placementId));
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (!constraints.isEmpty()) {
            throw ApiException.badRequest(
                    "constraints must be empty: cap a creative with a contact policy of the scope creative.");
        }
        Placement.requireOnChannel(placementId, channelId, edit.catalog());
        ContentTemplate.of(this).checkLimits();
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
    }

    /** Liquid that a newer replica saved may have a tag or filter that this one lacks. */
    @Override
    public void checkReadable() {
        if (templateEngine != null) {
            ContentTemplate.of(this);
        }
    }

    /** Placeholders do not count: they would have metrics loaded that they were always rendered without. */
    @Override
    public Stream<FieldPath> fieldsRead() {
        return templateEngine == null
                ? Stream.empty()
                : Stream.concat(
                        ContentTemplate.of(this).fieldsBeside(Set.of()),
                        personalization.stream().map(Variable::field));
    }
}
