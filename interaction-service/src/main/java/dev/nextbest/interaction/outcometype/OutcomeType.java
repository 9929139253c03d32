package dev.nextbest.interaction.outcometype;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.ReadOnly;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A word in the tenant's vocabulary of what can happen to an offer. */
@Spec.Named("outcome_type")
public record OutcomeType(
        @NotBlank @Size(min = 1, max = 255) String key,
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 10_000) String description,
        @Default("neutral") Classification classification,
        @Default("response") Category category,
        @ReadOnly @Default("false") boolean isSystem,
        @Default("99") @Min(0) int ordinal,
        @Default("active") Status status)
        implements Spec {

    /** The history's type for what recommend offered, which no outcome may take. */
    public static final String RECOMMENDATION = "recommendation";

    public static final String IMPRESSION = "impression";

    /** Whether an outcome is about showing the offer or about the customer's answer. */
    public enum Category {
        IMPRESSION,
        RESPONSE
    }

    /** Whether it means that the customer was shown the offer. "Not presented" and "expired" say the opposite. */
    public boolean contact() {
        return key.equals(IMPRESSION) || (category == Category.IMPRESSION && !isSystem);
    }

    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.of(new UniqueKey("key", key, ""));
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        if (key.equals(RECOMMENDATION)) {
            throw ApiException.badRequest(
                    "key \"recommendation\" is reserved for what recommend offered. Choose another.");
        }
        if (before instanceof OutcomeType old && old.isSystem && !lockedFields().equals(old.lockedFields())) {
            throw ApiException.badRequest(
                    "key, classification, category and status are locked on a system outcome type."
                            + " Only name, description and ordinal can change.");
        }
    }

    @Override
    public void checkDelete(String id, Catalog catalog) {
        if (isSystem) {
            throw ApiException.forbidden("System outcome types cannot be deleted.");
        }
    }

    private List<Object> lockedFields() {
        return List.of(key, classification, category, status);
    }
}
