package dev.nextbest.common.identity;

import com.fasterxml.jackson.annotation.JsonAlias;

/** The routes that a key is for. A key without scopes reaches all that its role allows, but changes nothing over MCP. */
public enum Scope {
    /** Recommend, respond, events, merges and customer tokens: what the server of a website or an app needs. */
    RUNTIME,
    /** For a key that is published in a page. It stands alone, and reaches only what a visitor or a signed-in customer may do. */
    BROWSER,
    /** All routes, and changes over MCP, where no person confirms them in Nextbest. */
    @JsonAlias("mcp:write")
    WRITE
}
