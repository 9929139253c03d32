package dev.nextbest.decisioning.offer;

import com.fasterxml.jackson.annotation.JsonInclude;
import jakarta.validation.constraints.Min;
import org.jspecify.annotations.Nullable;

/** Limits on an offer over all customers: the first two count contacts, the others spend. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Budget(
        @Nullable @Min(0) Long maxPerDay,
        @Nullable @Min(0) Long maxTotal,
        @Nullable @Min(0) Long dailyCapCents,
        @Nullable @Min(0) Long lifetimeCapCents,
        @Nullable @Min(0) Long costPerConversionCents) {}
