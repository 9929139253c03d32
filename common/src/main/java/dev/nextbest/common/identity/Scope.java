package dev.nextbest.common.identity;

/** Narrows a key to a group of routes. A key without scopes reaches all that its role allows. */
public enum Scope {
    /** Recommend and respond: what a website or an app needs. */
    RUNTIME
}
