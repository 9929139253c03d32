package dev.nextbest.decisioning.catalog.offering.offer;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Entity;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.condition.Comparison;
import dev.nextbest.common.condition.Condition;
import dev.nextbest.common.condition.FieldPath;
import dev.nextbest.common.condition.HasComparisons;
import dev.nextbest.common.condition.ReadsFields;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.catalog.Dispensable;
import dev.nextbest.decisioning.catalog.metric.MetricSet;
import dev.nextbest.decisioning.catalog.offering.category.Category;
import dev.nextbest.decisioning.catalog.offering.category.CustomField;
import dev.nextbest.decisioning.catalog.offering.category.SubCategory;
import dev.nextbest.decisioning.catalog.settings.TenantSettings;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/**
 * Something to recommend.
 *
 * @param category a free label; {@code categoryId} is the real relation
 * @param mandatory ranks first and skips eligibility, until {@code mandatoryExpiresAt}
 * @param emergencyExcluded stops the offer at once, mandatory or not
 * @param learnValue whether its value moves from {@code revenueValue} to the mean reported conversion value
 */
@Spec.Named("offer")
public record Offer(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("draft") Status status,
        @Nullable String categoryId,
        @Nullable String subCategoryId,
        @Default("engagement") @Size(max = 255) String category,
        @Default("") @Size(max = 255) String group,
        @Default("50") @Min(0) @Max(100) int priority,
        @Default("50") @Min(0) @Max(100) BigDecimal businessValue,
        @Default("false") boolean mandatory,
        @Nullable @Size(max = 2000) String mandatoryReason,
        @Nullable Instant mandatoryExpiresAt,
        @Nullable @Size(max = 255) String mandatoryApprovedBy,
        @Default("false") boolean emergencyExcluded,
        @Default("") @Size(max = 100_000) String description,
        @Default("") @Size(max = 2000) String shortDesc,
        @Default("{}") Condition eligibility,
        @Default("{}") @Valid Budget budget,
        @Default("{}") @Valid Schedule schedule,
        @Default("[]") @Size(max = 100) List<@Size(max = 255) String> tags,
        @Nullable @Size(max = 255) String productType,

        @Nullable @Min(-Offer.MAX_AMOUNT) @Max(Offer.MAX_AMOUNT)
        BigDecimal margin,

        @Nullable @Min(-Offer.MAX_AMOUNT) @Max(Offer.MAX_AMOUNT)
        BigDecimal revenueValue,

        @Default("true") boolean learnValue,
        @Default("weighted") CreativeSelection creativeSelection,
        @Default("{}") ObjectNode metadata)
        implements Spec, ReadsFields, Dispensable, HasComparisons {
    static final long MAX_AMOUNT = 999_999_999_999_999L;

    /** How one of several creatives that fit is chosen. */
    public enum CreativeSelection {
        /** At random, by their weights. */
        WEIGHTED,
        /** By what the model has learned about who answers to which. */
        LEARNED
    }

    /** Whether it says what a conversion is worth. */
    public boolean hasValue() {
        return margin != null || revenueValue != null;
    }

    public boolean mandatoryAt(Instant now) {
        return mandatory && mandatoryExpiresAt != null && now.isBefore(mandatoryExpiresAt);
    }

    /** The offer's own category, or else its sub-category's. */
    public Optional<Entity<Category>> categoryIn(Catalog catalog) {
        return catalog.find(Category.class, categoryId)
                .or(() -> catalog.find(SubCategory.class, subCategoryId)
                        .flatMap(sub -> catalog.find(Category.class, sub.spec().categoryId())));
    }

    /** What its category and sub-category ask of {@code metadata}. */
    public List<CustomField> customFieldsIn(Catalog catalog) {
        return Stream.concat(
                        categoryIn(catalog).stream().flatMap(parent -> parent.spec().customFields().stream()),
                        catalog.find(SubCategory.class, subCategoryId).stream()
                                .flatMap(parent -> parent.spec().customFields().stream()))
                .toList();
    }

    @Override
    public Stream<FieldPath> fieldsRead() {
        return eligibility.compile("eligibility").fields();
    }

    @Override
    public List<Parent> parents() {
        return List.of(
                new Parent("categoryId", Category.class, categoryId),
                new Parent("subCategoryId", SubCategory.class, subCategoryId));
    }

    @Override
    public void checkReadable() {
        eligibility.compile("eligibility");
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        Mandate.of(this).check(before instanceof Offer old ? Mandate.of(old) : Mandate.NONE, edit.caller());
        MetricSet.requireKnown(fieldsRead(), edit.catalog());
        schedule.compile(TenantSettings.in(edit.catalog()).zone());
        checkSubCategory(edit.catalog());
        // A field that the category gained later must not stand in the way of, say, pausing the offer.
        if (!(before instanceof Offer old
                && old.metadata.equals(metadata)
                && old.parents().equals(parents()))) {
            customFieldsIn(edit.catalog()).forEach(field -> field.checkIn(metadata));
        }
    }

    private void checkSubCategory(Catalog catalog) {
        catalog.find(SubCategory.class, subCategoryId)
                .filter(sub -> categoryId != null && !sub.spec().categoryId().equals(categoryId))
                .ifPresent(sub -> {
                    throw ApiException.badRequest(
                            "subCategoryId belongs to another category than categoryId. Change both, or clear one.");
                });
    }

    @Override
    public Stream<Comparison> comparisons() {
        return eligibility.compile("eligibility").comparisons();
    }
}
