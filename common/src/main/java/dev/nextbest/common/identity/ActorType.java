package dev.nextbest.common.identity;

/** The kinds of caller. Only an API key belongs to a tenant. */
public enum ActorType {
    API_KEY,
    OPERATOR,
    SERVICE,
    /** Without a known key. It appears in the audit log, and is let in nowhere. */
    ANONYMOUS
}
