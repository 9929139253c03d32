package dev.nextbest.decisioning;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** The yardstick for benchmarks: all of the gateway's and a service's request handling, and no I/O. */
@RestController
@Tag(name = "Status")
class PingController {
    @PostMapping("/api/v1/ping")
    @Requires(Access.VIEWER)
    @Operation(summary = "Echo the JSON body")
    JsonNode post(@RequestBody JsonNode body) {
        return body;
    }
}
