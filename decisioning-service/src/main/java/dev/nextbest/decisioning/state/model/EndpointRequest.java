package dev.nextbest.decisioning.state.model;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.condition.Facts;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.engine.OfferPlan;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a model's endpoint is sent.
 *
 * @param customerId empty for a visitor, who has an {@code anonymousId}
 * @param attributes the stored profile, overlaid by the request's attributes
 */
public record EndpointRequest(
        String customerId,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable String anonymousId,
        ObjectNode attributes,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) ObjectNode context,
        List<EndpointCandidate> candidates) {
    /** @param attributes what {@code offer.x} reads in a condition */
    public record EndpointCandidate(String id, String name, ObjectNode attributes) {}

    public static EndpointRequest of(String customerKey, Facts customer, Stream<OfferPlan> offers) {
        return new EndpointRequest(
                Visitor.customerIdIn(customerKey),
                Visitor.anonymousIdIn(customerKey),
                customer.customer().toObject(),
                customer.context().toObject(),
                offers.map(offer ->
                                new EndpointCandidate(offer.id(), offer.offer().name(), offer.json()))
                        .toList());
    }

    /** The score of each candidate in a reply, by its id. Throws a {@link ScoringFailure} unless all have one. */
    Map<String, Double> scoresIn(byte[] reply) {
        Map<String, JsonNode> given = new HashMap<>();
        for (JsonNode entry : listIn(reply)) {
            if (given.put(entry.path("offerId").stringValue(""), entry.path("score")) != null) {
                throw new ScoringFailure("The endpoint's scores must each have a different offerId.", null);
            }
        }
        return candidates.stream()
                .collect(Collectors.toMap(EndpointCandidate::id, offer -> probability(given.get(offer.id()), offer)));
    }

    private static JsonNode listIn(byte[] reply) {
        try {
            JsonNode scores = JsonInput.parse(reply).path("scores");
            if (!scores.isArray()) {
                throw new ScoringFailure("The endpoint's reply has no list named scores.", null);
            }
            return scores;
        } catch (ApiException malformed) {
            // Its message would quote the reply, which could hold the token.
            throw new ScoringFailure("The endpoint's reply is not valid JSON.", null);
        }
    }

    private static double probability(@Nullable JsonNode score, EndpointCandidate offer) {
        double value = score == null || !score.isNumber()
                ? Double.NaN
                : score.numberValue().doubleValue();
        if (!(value >= 0 && value <= 1)) {
            throw new ScoringFailure(
                    "The endpoint's reply has no score between 0 and 1 for the offer %s."
                            .formatted(Text.quote(offer.name())),
                    null);
        }
        return value;
    }
}
