package dev.nextbest.interaction.respond;

import dev.nextbest.common.Ids;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.error.Failures;
import dev.nextbest.common.event.Intake;
import dev.nextbest.common.event.Topic;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Identity;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.privacy.ErasedCustomers;
import dev.nextbest.common.text.Text;
import dev.nextbest.interaction.history.Interaction;
import dev.nextbest.interaction.intake.DeadLetterStore;
import dev.nextbest.interaction.intake.IntakeRecord;
import dev.nextbest.interaction.intake.LetterReplayer;
import dev.nextbest.interaction.replica.KnownTenants;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Takes outcomes from Kafka through the same checks, and the same idempotency keys, as respond. */
@Component
class OutcomeIntake implements Intake, LetterReplayer {
    private static final Pattern TOPICS = Topic.OUTCOMES_IN.withTenantTopics();
    private static final int CONCURRENT_CHECKS = 128;

    /** A record that is a whole respond request. */
    record Report(UUID tenantId, RespondRequest request, String idempotencyKey) {
        /** Throws the same refusals as respond. */
        static Report in(IntakeRecord record) {
            IntakeRecord.Parsed parsed = record.parse();
            RespondRequest request = Binder.bindInput(parsed.body(), RespondRequest.class);
            return new Report(parsed.tenantId(), request, request.requireComplete(record.keyHeader()));
        }
    }

    private final OutcomeRecorder outcomes;
    private final DeadLetterStore deadLetters;
    private final ErasedCustomers erased;

    private final KnownTenants tenants;

    OutcomeIntake(OutcomeRecorder outcomes, DeadLetterStore deadLetters, ErasedCustomers erased, KnownTenants tenants) {
        this.tenants = tenants;
        this.erased = erased;
        this.outcomes = outcomes;
        this.deadLetters = deadLetters;
    }

    @Override
    public String name() {
        return "interaction-intake";
    }

    @Override
    public Topic topic() {
        return Topic.OUTCOMES_IN;
    }

    @Override
    public Pattern topics() {
        return TOPICS;
    }

    @Override
    public Topic deadLetters() {
        return Topic.OUTCOMES_DEAD;
    }

    @Override
    public Mono<List<Refused>> handle(List<Received> received) {
        List<IntakeRecord> records = received.stream().map(IntakeRecord::of).toList();
        String requestId = Ids.next().toString();
        Function<UUID, Caller> callerFor =
                tenantId -> new Caller(Identity.service("kafka-intake").inTenant(tenantId), requestId);
        return erased.since(received.stream().map(Received::timestamp))
                .flatMap(erasures -> take(
                        records,
                        callerFor,
                        (index, parsed) -> !erasures.cover(
                                parsed.tenantId(),
                                parsed.request().customerKey(),
                                received.get(index).timestamp())))
                .delayUntil(refused -> Flux.fromIterable(refused)
                        .concatMap(one ->
                                deadLetters.keep(received.get(one.index()), records.get(one.index()), one.reason())));
    }

    @Override
    public boolean replays(String topic) {
        return TOPICS.matcher(topic).matches();
    }

    @Override
    public Mono<List<Refused>> replay(Caller caller, List<DeadLetterStore.DeadLetter> letters) {
        return take(
                letters.stream().map(DeadLetterStore.DeadLetter::toRecord).toList(),
                tenantId -> LetterReplayer.ownTenantOnly(caller, tenantId),
                (index, parsed) -> true);
    }

    /**
     * Records all that pass, and returns the others. An outage is neither: it fails the batch.
     *
     * @param wanted a record that is not is neither recorded nor refused
     */
    private Mono<List<Refused>> take(
            List<IntakeRecord> records, Function<UUID, Caller> callerFor, BiPredicate<Integer, Report> wanted) {
        Queue<Refused> refused = new ConcurrentLinkedQueue<>();
        return Flux.range(0, records.size())
                .publishOn(Schedulers.parallel())
                .flatMapSequential(
                        index -> check(records.get(index), callerFor, parsed -> wanted.test(index, parsed))
                                .onErrorResume(Failures::isBadData, refusal -> {
                                    refused.add(
                                            new Refused(index, Text.storable(String.valueOf(refusal.getMessage()))));
                                    return Mono.empty();
                                }),
                        CONCURRENT_CHECKS)
                .collect(Collectors.groupingBy(Interaction::tenantId))
                .flatMapIterable(Map::entrySet)
                .flatMap(tenant -> outcomes.record(callerFor.apply(tenant.getKey()), tenant.getValue()))
                .then(Mono.fromSupplier(() -> refused.stream()
                        .sorted(Comparator.comparingInt(Refused::index))
                        .toList()));
    }

    private Mono<Interaction> check(IntakeRecord record, Function<UUID, Caller> callerFor, Predicate<Report> wanted) {
        return Mono.fromSupplier(() -> Report.in(record))
                .onErrorMap(IntakeRecord::asRefusal)
                .filter(wanted)
                .flatMap(parsed -> outcomes.checkUnlessRecorded(
                                callerFor.apply(parsed.tenantId()), parsed.request(), parsed.idempotencyKey())
                        .onErrorResume(ApiException.class, refusal -> blameTenant(parsed.tenantId(), refusal)));
    }

    /** A record has no key that vouches for its tenant, and in a tenant that does not exist nothing else is found either. */
    private Mono<Interaction> blameTenant(UUID tenantId, ApiException refusal) {
        return (refusal.status() == HttpStatus.NOT_FOUND.value() ? tenants.mayExist(tenantId) : Mono.just(true))
                .flatMap(known -> Mono.error(known ? refusal : KnownTenants.unknown(tenantId)));
    }
}
