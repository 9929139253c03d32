package dev.nextbest.ai.mcp;

import dev.nextbest.common.json.Json;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A JSON-RPC error, with the HTTP status that MCP gives it. */
final class RpcError extends RuntimeException {
    static final int PARSE_ERROR = -32700;
    static final int INVALID_REQUEST = -32600;
    static final int UNKNOWN_METHOD = -32601;
    static final int INVALID_PARAMS = -32602;
    static final int HEADER_MISMATCH = -32020;
    static final int UNSUPPORTED_VERSION = -32022;

    private final int status;
    private final ObjectNode error;

    RpcError(int status, int code, String message) {
        super(message, null, false, false);
        this.status = status;
        this.error = Json.object().put("code", code).put("message", message);
    }

    RpcError withData(ObjectNode data) {
        error.set("data", data);
        return this;
    }

    ResponseEntity<JsonNode> reply(JsonNode id) {
        return ResponseEntity.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .body(Json.object().put("jsonrpc", "2.0").set("id", id).set("error", error));
    }
}
