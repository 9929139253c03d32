package dev.nextbest.interaction.attribution;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.history.InteractionStore;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Shares out a conversion when it is read, so that a touch that was reported late still gets its credit. */
@Component
class Attributor {
    private static final Duration LOOK_BACK = Duration.ofDays(30);
    private static final int MAX_TOUCHES = 200;

    record Attribution(
            String customerId,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String anonymousId,

            String conversionId,
            AttributionModel model,
            BigDecimal totalValue,
            Instant convertedAt,
            List<Touchpoint> touchpoints) {}

    /** @param credit its share, from 0 to 1, of which {@code value} is the money */
    record Touchpoint(
            UUID id,
            String interactionType,
            @JsonUnwrapped Interaction.Shown shown,
            Instant timestamp,
            double credit,
            BigDecimal value) {}

    private final ConversionStore conversions;
    private final InteractionStore history;

    Attributor(ConversionStore conversions, InteractionStore history) {
        this.conversions = conversions;
        this.history = history;
    }

    Mono<Attribution> attribute(ConversionStore.Conversion conversion, AttributionModel model) {
        return history.touches(
                        conversion.tenantId(),
                        conversion.customerId(),
                        conversion.occurredAt().minus(LOOK_BACK),
                        conversion.occurredAt(),
                        MAX_TOUCHES)
                .collectList()
                .zipWhen(
                        newestFirst -> conversions.net(conversion),
                        (newestFirst, net) -> share(net, model, touches(newestFirst, conversion.conversionId())));
    }

    /** Oldest first. Other conversions are no touches; one without any touch is its own. */
    private static List<Interaction> touches(List<Interaction> newestFirst, String conversionId) {
        Predicate<Interaction> itself = touch -> touch.id().toString().equals(conversionId);
        List<Interaction> touches = newestFirst.stream()
                .filter(touch -> !itself.test(touch) && !touch.conversion())
                .collect(Collectors.toCollection(ArrayList::new));
        Collections.reverse(touches);
        return touches.isEmpty() ? newestFirst.stream().filter(itself).toList() : touches;
    }

    private static Attribution share(
            ConversionStore.Conversion conversion, AttributionModel model, List<Interaction> touches) {
        double[] shares =
                model.shares(touches.stream().map(Interaction::timestamp).toList(), conversion.occurredAt());
        List<BigDecimal> values = touches.isEmpty() ? List.of() : AttributionModel.split(conversion.value(), shares);
        List<Touchpoint> touchpoints = IntStream.range(0, touches.size())
                .mapToObj(i -> new Touchpoint(
                        touches.get(i).id(),
                        touches.get(i).interactionType(),
                        touches.get(i).shown(),
                        touches.get(i).timestamp(),
                        shares[i],
                        values.get(i)))
                .toList();
        return new Attribution(
                Visitor.customerIdIn(conversion.customerId()),
                Visitor.anonymousIdIn(conversion.customerId()),
                conversion.conversionId(),
                model,
                conversion.value(),
                conversion.occurredAt(),
                touchpoints);
    }
}
