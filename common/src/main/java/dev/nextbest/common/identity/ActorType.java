package dev.nextbest.common.identity;

/** The kinds of caller. Only an API key belongs to a tenant. */
public enum ActorType {
    API_KEY,
    OPERATOR,
    SERVICE
}
