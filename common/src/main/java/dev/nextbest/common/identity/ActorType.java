package dev.nextbest.common.identity;

/** The kinds of caller. */
public enum ActorType {
    API_KEY,
    /** A person with a session. The actor's name is their address. */
    USER,
    /** An agent's webhook. It reaches other routes than its own only through the agent's tools. */
    WEBHOOK,
    OPERATOR,
    SERVICE,
    /** Without a known key. It appears in the audit log, and is let in nowhere. */
    ANONYMOUS;

    public boolean belongsToTenant() {
        return this == API_KEY || this == USER || this == WEBHOOK;
    }
}
