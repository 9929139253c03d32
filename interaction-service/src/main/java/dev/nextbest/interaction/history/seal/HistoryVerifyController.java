package dev.nextbest.interaction.history.seal;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Interaction history")
class HistoryVerifyController {

    private final HistoryVerifier verifier;

    HistoryVerifyController(HistoryVerifier verifier) {
        this.verifier = verifier;
    }

    @GetMapping("/api/v1/interaction-history/verify")
    @Requires(Access.ADMIN)
    @Operation(
            summary = "Check the history against its seals in the audit log",
            description = "`/audit-logs/verify` checks the seals themselves.")
    Mono<HistoryVerification> get(Caller caller) {
        return verifier.verify(caller.tenantId());
    }
}
