package dev.nextbest.common.identity;

import com.fasterxml.jackson.annotation.JsonAlias;

/** The routes that a key is for. A key without scopes reaches all that its role allows, but changes nothing over MCP. */
public enum Scope {
    /** Recommend and respond: what a website or an app needs. */
    RUNTIME,
    /** All routes, and changes over MCP, where no person confirms them in Nextbest. */
    @JsonAlias("mcp:write")
    WRITE
}
