package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springdoc.core.annotations.ParameterObject;
import org.springframework.core.MethodParameter;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.method.HandlerMethod;

/**
 * The query parameters that a route takes. A filter that was ignored would quietly widen a list, so one that is misspelt
 * or belongs to other routes is refused. Other unknown parameters, such as a cache buster, do no harm.
 */
record QueryParameters(List<String> names) {
    /** Every filter of any route in any service, folded. A test holds this list to the OpenAPI document. */
    private static final Set<String> FILTERS = Stream.concat(
                    DateFilter.NAMES.stream(),
                    Stream.of(
                            "abTestVariant",
                            "action",
                            "actorId",
                            "agentId",
                            "anonymousId",
                            "category",
                            "categoryId",
                            "channel",
                            "channelId",
                            "conversationId",
                            "creativeId",
                            "customerId",
                            "days",
                            "entityId",
                            "entityType",
                            "eventType",
                            "includeDeleted",
                            "mine",
                            "model",
                            "offerId",
                            "stage",
                            "status",
                            "type",
                            "userId"))
            .map(Text::fold)
            .collect(Collectors.toUnmodifiableSet());

    static QueryParameters of(HandlerMethod method) {
        return new QueryParameters(Stream.of(method.getMethodParameters())
                .flatMap(QueryParameters::namesOf)
                .toList());
    }

    void refuseUnsupportedFilter(String given) {
        String folded = Text.fold(given);
        if (FILTERS.contains(folded) && names.stream().map(Text::fold).noneMatch(folded::equals)) {
            throw ApiException.badRequest("This route cannot filter by %s. It takes %s."
                    .formatted(Text.quote(given), names.isEmpty() ? "no query parameters" : String.join(", ", names)));
        }
    }

    void refuseMisspelling(String given) {
        Text.nearest(given, names).filter(nearest -> !names.contains(given)).ifPresent(nearest -> {
            throw ApiException.badRequest(
                    "Unknown parameter %s. Did you mean %s?".formatted(Text.quote(given), Text.quote(nearest)));
        });
    }

    private static Stream<String> namesOf(MethodParameter parameter) {
        if (parameter.getParameterType() == TimeRange.class) {
            return DateFilter.NAMES.stream();
        }
        if (parameter.getParameterType().isAnnotationPresent(ParameterObject.class)) {
            return RecordField.allOf(parameter.getParameterType()).keySet().stream();
        }
        return parameter.hasParameterAnnotation(RequestParam.class)
                ? Stream.of(parameter.getParameter().getName())
                : Stream.empty();
    }
}
