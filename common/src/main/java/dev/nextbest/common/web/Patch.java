package dev.nextbest.common.web;

import dev.nextbest.common.error.ApiException;
import tools.jackson.databind.node.ObjectNode;

/**
 * A request body that changes some fields of a {@code T}. It stays JSON because an absent field and a null one differ.
 *
 * @param <T> names the fields in the OpenAPI document
 */
@SuppressWarnings("UnusedTypeParameter")
public record Patch<T>(ObjectNode fields) {
    public String id() {
        return fields.path("id")
                .stringValueOpt()
                .orElseThrow(() -> ApiException.badRequest("id is required, as a string in the body."));
    }
}
