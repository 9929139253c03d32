package dev.nextbest.common.web;

import tools.jackson.databind.node.ObjectNode;

/**
 * A request body that is meant to become a {@code T}, left as JSON because the controller binds it later.
 *
 * @param <T> names the fields in the OpenAPI document
 */
@SuppressWarnings("UnusedTypeParameter")
public record Draft<T>(ObjectNode fields) {}
