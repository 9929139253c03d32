package dev.nextbest.decisioning.admin.privacy;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.privacy.Visitor;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.core.contacthistory.Consent;
import dev.nextbest.decisioning.engine.ChannelResolver;
import dev.nextbest.decisioning.state.consent.ConsentUpdater;
import dev.nextbest.decisioning.state.consent.OptOutStore;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Customers")
class ConsentController {
    /** @param channels false opts out and true opts back in, by a channel's id, name or type, or "all" */
    record ConsentChange(Map<String, Boolean> channels) {}

    /** @param optedOut channels' ids, channel types, or "all" */
    record CustomerConsent(
            String customerId,

            @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable
            String anonymousId,

            Set<String> optedOut) {
        static CustomerConsent of(String customerKey, Set<String> optedOut) {
            return new CustomerConsent(Visitor.customerIdIn(customerKey), Visitor.anonymousIdIn(customerKey), optedOut);
        }
    }

    private final SnapshotCache snapshots;
    private final OptOutStore optOuts;
    private final ConsentUpdater updater;

    ConsentController(SnapshotCache snapshots, OptOutStore optOuts, ConsentUpdater updater) {
        this.snapshots = snapshots;
        this.optOuts = optOuts;
        this.updater = updater;
    }

    @GetMapping("/api/v1/customers/{id}/consent")
    @Requires(Access.VIEWER)
    @Operation(summary = "The channels that a customer has opted out of")
    Mono<CustomerConsent> get(Caller caller, @PathVariable("id") String given) {
        return read(caller, Customer.idOf(given));
    }

    @GetMapping("/api/v1/visitors/{id}/consent")
    @Requires(Access.VIEWER)
    @Operation(summary = "The channels that a visitor has opted out of")
    Mono<CustomerConsent> getOfVisitor(Caller caller, @PathVariable("id") String anonymousId) {
        return read(caller, Visitor.keyOf(anonymousId));
    }

    @PutMapping("/api/v1/visitors/{id}/consent")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Opt a visitor out of channels, or back in",
            description = "A merge gives the customer these opt-outs too.")
    Mono<CustomerConsent> updateOfVisitor(
            Caller caller, @PathVariable("id") String anonymousId, @RequestBody ConsentChange change) {
        return apply(caller, Visitor.keyOf(anonymousId), change);
    }

    private Mono<CustomerConsent> read(Caller caller, String id) {
        return snapshots
                .current(caller.tenantId())
                .flatMap(snapshot -> optOuts.read(caller.tenantId(), id, snapshot.idSpellings()))
                .map(consent -> CustomerConsent.of(id, consent.optedOut()));
    }

    @PutMapping("/api/v1/customers/{id}/consent")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Opt a customer out of channels, or back in",
            description = "Send `{\"channels\": {\"email\": false}}`. Nothing overrides an opt-out.")
    Mono<CustomerConsent> update(Caller caller, @PathVariable("id") String given, @RequestBody ConsentChange change) {
        return apply(caller, Customer.idOf(given), change);
    }

    private Mono<CustomerConsent> apply(Caller caller, String id, ConsentChange change) {
        return snapshots
                .current(caller.tenantId())
                .flatMap(snapshot -> optOuts.read(caller.tenantId(), id, snapshot.idSpellings())
                        .flatMap(before -> updater.apply(
                                        caller,
                                        wishes(id, change, before, snapshot.channelResolver()),
                                        snapshot.idSpellings(),
                                        update -> true)
                                .map(updates -> updates.isEmpty()
                                        ? before
                                        : updates.get(0).after())))
                .map(after -> CustomerConsent.of(id, after.optedOut()));
    }

    private static List<ConsentUpdater.Wish> wishes(
            String id, ConsentChange change, Consent before, ChannelResolver channelResolver) {
        List<ConsentUpdater.Wish> wishes = new ArrayList<>();
        change.channels().forEach((channel, allowed) -> {
            if (allowed == null) {
                throw ApiException.badRequest("channels: %s must be true or false.".formatted(Text.quote(channel)));
            }
            // A deleted channel's id is still in the set, and can be lifted although it no longer resolves.
            wishes.add(new ConsentUpdater.Wish(
                    id, before.optedOut().contains(channel) ? channel : channelResolver.consentKey(channel), allowed));
        });
        return wishes;
    }
}
