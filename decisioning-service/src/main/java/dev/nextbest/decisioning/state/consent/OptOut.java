package dev.nextbest.decisioning.state.consent;

/** @param channel a channel's id, a channel type, or "all" */
public record OptOut(String customerId, String channel) {}
