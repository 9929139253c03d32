package dev.nextbest.interaction.intake;

import dev.nextbest.common.event.AuditEvent;
import dev.nextbest.common.event.Message;
import dev.nextbest.common.event.Outbox;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.common.web.Page;
import dev.nextbest.common.web.TimeRange;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.transaction.reactive.TransactionalOperator;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/dead-letters")
@Tag(name = "Dead letters")
class DeadLettersController {
    /** @param nextCursor where to go on, past the letters that failed again; null when all were tried */
    record Replay(
            int replayed,
            int failed,
            List<ReplayFailure> errors,
            @Nullable String nextCursor) {}

    record ReplayFailure(UUID id, String error) {}

    private final DeadLetterStore letters;
    private final List<LetterReplayer> replayers;
    private final TransactionalOperator transactions;
    private final Outbox outbox;
    private final Clock clock;

    DeadLettersController(
            DeadLetterStore letters,
            List<LetterReplayer> replayers,
            TransactionalOperator transactions,
            Outbox outbox,
            Clock clock) {
        this.letters = letters;
        this.replayers = replayers;
        this.transactions = transactions;
        this.outbox = outbox;
        this.clock = clock;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "List the Kafka records and Segment calls that were refused, oldest first")
    Mono<Page<DeadLetterStore.DeadLetter>> list(
            Caller caller,
            TimeRange range,
            @RequestParam(defaultValue = "25") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        return letters.page(caller.tenantId(), range, Page.checkLimit(limit), cursor);
    }

    @GetMapping("/unassigned")
    @Requires(Access.OPERATOR)
    @Operation(summary = "List the refused records that name no tenant")
    Mono<Page<DeadLetterStore.DeadLetter>> listUnassigned(
            TimeRange range,
            @RequestParam(defaultValue = "25") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        return letters.page(IntakeRecord.NO_TENANT, range, Page.checkLimit(limit), cursor);
    }

    @PostMapping("/replay")
    @Requires(Access.EDITOR)
    @Operation(
            summary = "Try up to 1,000 letters again",
            description = "Those that pass are recorded and leave the list.")
    Mono<Replay> replayAll(Caller caller, TimeRange range, @RequestParam(required = false) @Nullable String cursor) {
        return letters.page(caller.tenantId(), range, Page.MAX_LIMIT, cursor)
                .flatMap(page -> replay(caller, page.data(), page.pagination().nextCursor()));
    }

    @PostMapping("/{id}/replay")
    @Requires(Access.EDITOR)
    @Operation(summary = "Try one letter again")
    Mono<Replay> replayOne(Caller caller, @PathVariable String id) {
        return letters.require(caller.tenantId(), id).flatMap(letter -> replay(caller, List.of(letter), null));
    }

    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    @Requires(Access.EDITOR)
    @Operation(summary = "Discard a letter")
    Mono<Void> discard(Caller caller, @PathVariable String id) {
        return letters.require(caller.tenantId(), id).flatMap(letter -> remove(caller, "delete", List.of(letter.id())));
    }

    private Mono<Void> remove(Caller caller, String action, List<UUID> ids) {
        List<Message> entries = ids.stream()
                .map(id -> AuditEvent.of(
                                caller,
                                AuditEvent.Category.DATA,
                                action,
                                new AuditEvent.Subject("dead_letter", id.toString(), null, null))
                        .toMessage(Timestamps.now(clock)))
                .toList();
        return letters.remove(caller.tenantId(), ids)
                .then(outbox.append(entries))
                .as(transactions::transactional);
    }

    /** A letter is removed only after its outcome is committed; if that step is lost, the next replay is a duplicate. */
    private Mono<Replay> replay(Caller caller, List<DeadLetterStore.DeadLetter> page, @Nullable String nextCursor) {
        return Flux.fromIterable(replayers)
                .concatMap(replayer -> failures(
                        caller,
                        replayer,
                        page.stream()
                                .filter(letter -> replayer.replays(letter.topic()))
                                .toList()))
                .collectList()
                .flatMap(failures -> {
                    Set<UUID> failed = failures.stream().map(ReplayFailure::id).collect(Collectors.toSet());
                    List<UUID> passed = page.stream()
                            .filter(letter -> replayers.stream().anyMatch(replayer -> replayer.replays(letter.topic())))
                            .map(DeadLetterStore.DeadLetter::id)
                            .filter(id -> !failed.contains(id))
                            .toList();
                    return remove(caller, "replay", passed)
                            .thenMany(Flux.fromIterable(failures)
                                    .concatMap(failure ->
                                            letters.updateReason(caller.tenantId(), failure.id(), failure.error())))
                            .then(Mono.just(new Replay(passed.size(), failures.size(), failures, nextCursor)));
                });
    }

    private static Flux<ReplayFailure> failures(
            Caller caller, LetterReplayer replayer, List<DeadLetterStore.DeadLetter> own) {
        return replayer.replay(caller, own)
                .flatMapIterable(Function.identity())
                .map(refused -> new ReplayFailure(own.get(refused.index()).id(), refused.reason()));
    }
}
