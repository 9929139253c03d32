package dev.nextbest.ai.usage;

import dev.nextbest.ai.Setting;
import dev.nextbest.ai.provider.ModelNames;
import dev.nextbest.ai.provider.Provider;
import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.Stream;

/** A tenant's own prices, which come before the built-in ones. */
@Spec.Named("ai_prices")
public record PriceTable(@Default("[]") @Size(max = 500) List<@Valid ModelPrice> prices) implements Setting {
    private static final String ANY = "*";

    /** List prices in US cents. The last keeps a cost budget binding for a model that nobody has priced. */
    static final List<ModelPrice> BUILT_IN = List.of(
            ModelPrice.of("gpt-4o-mini", 15, 60),
            ModelPrice.of("gpt-4o", 250, 1000),
            ModelPrice.of("claude-haiku-4-5", 100, 500),
            ModelPrice.of("claude-sonnet-4-5", 300, 1500),
            ModelPrice.of("gemini-2.5-flash", 30, 250),
            ModelPrice.of("gemini-2.5-pro", 125, 1000),
            ModelPrice.of(ANY, 300, 1500));

    /** @param model "*" for every model without a price */
    public record ModelPrice(
            @Size(min = 1, max = 200) String model,
            @Min(0) @Max(1_000_000_000) BigDecimal inputCentsPerMillion,
            @Min(0) @Max(1_000_000_000) BigDecimal outputCentsPerMillion) {
        static ModelPrice of(String model, int input, int output) {
            return new ModelPrice(model, BigDecimal.valueOf(input), BigDecimal.valueOf(output));
        }

        public BigDecimal cents(long inputTokens, long outputTokens) {
            return inputCentsPerMillion
                    .multiply(BigDecimal.valueOf(inputTokens))
                    .add(outputCentsPerMillion.multiply(BigDecimal.valueOf(outputTokens)))
                    .movePointLeft(6)
                    .setScale(6, RoundingMode.UP);
        }
    }

    /** For an estimate while no provider is chosen. */
    public static ModelPrice typical() {
        return BUILT_IN.get(0);
    }

    static PriceTable in(Catalog catalog) {
        return Setting.in(catalog, PriceTable.class).orElse(new PriceTable(List.of()));
    }

    /** A local model is free unless the tenant says otherwise. */
    public static ModelPrice priceOf(Catalog catalog, Provider provider, String model) {
        List<ModelPrice> known = Stream.concat(
                        in(catalog).prices.stream(),
                        provider.isLocal() ? Stream.of(ModelPrice.of(ANY, 0, 0)) : BUILT_IN.stream())
                .toList();
        return Stream.of(ModelNames.bare(model), ANY)
                .flatMap(name -> known.stream()
                        .filter(price -> ModelNames.bare(price.model()).equals(name)))
                .findFirst()
                .orElseThrow();
    }
}
