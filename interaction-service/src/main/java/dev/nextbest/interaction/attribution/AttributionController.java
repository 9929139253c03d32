package dev.nextbest.interaction.attribution;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/attribution")
@Tag(name = "Attribution")
class AttributionController {
    private static final int MAX_PAGE = 200;

    /**
     * @param conversionId an outcome's id; any other text names a conversion that happens now
     * @param conversionValue by default the outcome's, or else 1
     */
    record AttributionRequest(
            @NotBlank @Size(max = 255) String customerId,
            @NotBlank @Size(max = 255) String conversionId,
            @Default("linear") AttributionModel model,

            @Nullable @Min(-Interaction.MAX_VALUE) @Max(Interaction.MAX_VALUE)
            BigDecimal conversionValue) {
        AttributionRequest {
            customerId = Customer.plainId(customerId);
        }
    }

    record Attributions(List<Attributor.Attribution> data, long total, int limit, long offset) {}

    private record ModelParameter(@Nullable AttributionModel model) {}

    private final InteractionStore history;
    private final ConversionStore conversions;
    private final Attributor attributor;
    private final Clock clock;

    AttributionController(InteractionStore history, ConversionStore conversions, Attributor attributor, Clock clock) {
        this.history = history;
        this.conversions = conversions;
        this.attributor = attributor;
        this.clock = clock;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(Access.EDITOR)
    @Operation(summary = "Attribute a conversion by a model, and keep it in the list")
    Mono<Attributor.Attribution> create(Caller caller, @RequestBody AttributionRequest request) {
        return Mono.justOrEmpty(Ids.parse(request.conversionId()))
                .flatMap(id -> history.byId(caller.tenantId(), request.customerId(), id))
                .singleOptional()
                .map(outcome -> conversion(caller.tenantId(), request, outcome))
                .flatMap(conversion -> attributor
                        .attribute(conversion, request.model())
                        .filter(attribution -> !attribution.touchpoints().isEmpty())
                        .delayUntil(attribution -> conversions.keep(caller, conversion, Timestamps.now(clock))))
                .switchIfEmpty(Mono.error(() -> ApiException.notFound(
                        "The customer has no contact or positive outcome in the 30 days before this conversion.")));
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(
            summary = "List attributions, newest first",
            description =
                    "Every positive outcome has one, by `model` or else linear. Its value is what reversals have left of it.")
    Mono<Attributions> list(
            Caller caller,
            @RequestParam(required = false) @Nullable String customerId,
            @RequestParam(required = false) @Nullable String model,
            TimeRange range,
            @RequestParam(defaultValue = "50") int limit,
            @RequestParam(defaultValue = "0") long offset) {
        AttributionModel asked = Binder.bindInput(Json.object().put("model", model), ModelParameter.class)
                .model();
        AttributionModel forTriggered = requireNonNullElse(asked, AttributionModel.LINEAR);
        int pageSize = Math.min(MAX_PAGE, Page.checkLimit(limit));
        Where where =
                range.restrict(conversions.matching(caller.tenantId(), customerId, asked, forTriggered), "occurred_at");
        return conversions
                .newestFirst(where, Page.checkOffset(offset), pageSize)
                .flatMapIterable(Function.identity())
                .concatMap(conversion -> attributor.attribute(
                        conversion,
                        conversion.model().isEmpty()
                                ? forTriggered
                                : AttributionModel.valueOf(conversion.model().toUpperCase(Locale.ROOT))))
                .collectList()
                .zipWhen(
                        page -> conversions.count(where),
                        (page, total) -> new Attributions(page, total, pageSize, offset));
    }

    private ConversionStore.Conversion conversion(
            UUID tenantId, AttributionRequest request, Optional<Interaction> outcome) {
        if (outcome.filter(Interaction::reverses).isPresent()) {
            throw ApiException.badRequest(
                    "conversionId is that of a reversal, which is no conversion. It lowers the value of the conversion before it.");
        }
        BigDecimal value = Optional.ofNullable(request.conversionValue())
                .or(() -> outcome.map(Interaction::conversionValue))
                .orElse(BigDecimal.ONE);
        Instant at = outcome.map(Interaction::timestamp).orElseGet(() -> Timestamps.now(clock));
        return new ConversionStore.Conversion(
                tenantId, request.customerId(), request.conversionId(), Text.lower(request.model()), value, at);
    }
}
