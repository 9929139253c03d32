package dev.nextbest.gateway.access.browser;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.identity.Scope;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.text.Timestamps;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Customers")
class CustomerTokensController {
    private static final int MAX_SECONDS = 7 * 24 * 3600;

    record NewCustomerToken(
            @Size(min = 1, max = Customer.MAX_ID_LENGTH) String customerId,
            @Default("3600") @Min(1) @Max(MAX_SECONDS) int expiresInSeconds) {}

    record CustomerToken(String token, Instant expiresAt) {
        @Override
        public String toString() {
            return "CustomerToken[expiresAt=" + expiresAt + "]";
        }
    }

    private final CustomerTokens tokens;
    private final Outbox outbox;
    private final Clock clock;

    CustomerTokensController(CustomerTokens tokens, Outbox outbox, Clock clock) {
        this.tokens = tokens;
        this.outbox = outbox;
        this.clock = clock;
    }

    @PostMapping("/api/v1/customer-tokens")
    @ResponseStatus(HttpStatus.CREATED)
    @Requires(value = Access.EDITOR, scopes = Scope.RUNTIME)
    @Operation(
            summary = "Let a browser act for a signed-in customer",
            description =
                    "Call it from your own server. The page sends the token as `X-Customer-Token`, beside its browser key.")
    Mono<CustomerToken> create(Caller caller, @RequestBody NewCustomerToken request) {
        Customer customer = new Customer(caller.tenantId(), Customer.idOf(request.customerId()));
        Instant now = Timestamps.now(clock);
        // A token counts in whole seconds, and lasts no less than was asked for.
        Instant expiresAt = now.plusMillis(999).truncatedTo(ChronoUnit.SECONDS).plusSeconds(request.expiresInSeconds());
        return outbox.append(AuditEvent.of(
                                caller,
                                AuditEvent.Category.AUTH,
                                "create",
                                new AuditEvent.Subject("customer_token", customer.hash(), null, null))
                        .withMetadata(Json.object().put("expiresAt", Timestamps.format(expiresAt)))
                        .toMessage(now))
                .thenReturn(new CustomerToken(tokens.sign(customer, expiresAt), expiresAt));
    }
}
