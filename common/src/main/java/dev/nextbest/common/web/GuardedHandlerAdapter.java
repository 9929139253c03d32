package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.RecordField;
import dev.nextbest.common.text.Text;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.annotations.ParameterObject;
import org.springframework.core.MethodParameter;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.InvalidMediaTypeException;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.reactive.HandlerResult;
import org.springframework.web.reactive.result.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.server.ResponseStatusException;
import org.springframework.web.server.ServerWebExchange;
import reactor.core.publisher.Mono;

/** Enforces {@link Requires} before a controller method's parameters or body are read. */
final class GuardedHandlerAdapter extends RequestMappingHandlerAdapter {
    @Override
    public Mono<HandlerResult> handle(ServerWebExchange exchange, Object handler) {
        return Mono.defer(() -> {
            HandlerMethod method = (HandlerMethod) handler;
            checkAccess(exchange, method.getMethodAnnotation(Requires.class));
            checkContentType(exchange, method);
            checkQuery(exchange, method);
            return super.handle(exchange, handler);
        });
    }

    private static void checkAccess(ServerWebExchange exchange, @Nullable Requires requires) {
        if (requires == null) {
            throw new ResponseStatusException(HttpStatus.NOT_FOUND);
        }
        if (requires.value() == Access.PUBLIC) {
            return;
        }
        Identity identity = Requests.caller(exchange).identity();
        requires.value().refusal(identity).ifPresent(reason -> {
            throw ApiException.forbidden(reason);
        });
        if (!identity.scopes().isEmpty()
                && !identity.scopes().contains(Scope.WRITE)
                && Collections.disjoint(identity.scopes(), List.of(requires.scopes()))) {
            throw ApiException.forbidden("The key's scopes %s do not include this route."
                    .formatted(identity.scopes().stream().map(Text::lower).toList()));
        }
    }

    private static void checkContentType(ServerWebExchange exchange, HandlerMethod method) {
        for (MethodParameter parameter : method.getMethodParameters()) {
            RequestBody body = parameter.getParameterAnnotation(RequestBody.class);
            if (body != null && (body.required() || hasBody(exchange.getRequest())) && !isJson(exchange.getRequest())) {
                throw new ResponseStatusException(HttpStatus.UNSUPPORTED_MEDIA_TYPE);
            }
        }
    }

    /** A misspelt filter would quietly widen a list. Other unknown parameters, such as a cache buster, do no harm. */
    private static void checkQuery(ServerWebExchange exchange, HandlerMethod method) {
        for (String given : exchange.getRequest().getQueryParams().keySet()) {
            List<String> known = Stream.of(method.getMethodParameters())
                    .flatMap(GuardedHandlerAdapter::queryNames)
                    .toList();
            Text.nearest(given, known).filter(nearest -> !known.contains(given)).ifPresent(nearest -> {
                throw ApiException.badRequest(
                        "Unknown parameter %s. Did you mean %s?".formatted(Text.quote(given), Text.quote(nearest)));
            });
        }
    }

    private static Stream<String> queryNames(MethodParameter parameter) {
        if (parameter.getParameterType().isAnnotationPresent(ParameterObject.class)) {
            return RecordField.allOf(parameter.getParameterType()).keySet().stream();
        }
        return parameter.hasParameterAnnotation(RequestParam.class)
                ? Stream.of(parameter.getParameter().getName())
                : Stream.empty();
    }

    private static boolean hasBody(ServerHttpRequest request) {
        return request.getHeaders().getContentLength() > 0
                || request.getHeaders().containsHeader(HttpHeaders.TRANSFER_ENCODING);
    }

    private static boolean isJson(ServerHttpRequest request) {
        try {
            return MediaType.APPLICATION_JSON.equalsTypeAndSubtype(
                    request.getHeaders().getContentType());
        } catch (InvalidMediaTypeException malformed) {
            return false;
        }
    }
}
