package dev.nextbest.decisioning.recommend;

import dev.nextbest.common.storage.Session;
import dev.nextbest.common.storage.Sessions;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.customer.DataRows;
import dev.nextbest.decisioning.customer.Profile;
import dev.nextbest.decisioning.training.LiveModels;
import dev.nextbest.decisioning.trait.StableHash;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/**
 * Decides for many customers as recommend would, under one or more {@link Setup}s, and records nothing. All setups get the
 * same state and the same luck, so that they differ only by their configuration.
 */
@Component
public class Rehearsals {

    private static final int PAGE = 250;

    /** Half of the cores stay with the live decisions, but a small machine lends two. */
    private static final int PAGES_AT_ONCE =
            Math.min(4, Math.max(2, Runtime.getRuntime().availableProcessors() / 2));

    private final Sessions sessions;
    private final LiveModels live;
    private final Clock clock;

    Rehearsals(Sessions sessions, LiveModels live, Clock clock) {
        this.sessions = sessions;
        this.live = live;
        this.clock = clock;
    }

    /**
     * As of now, in pages and in order.
     *
     * @param template the request, apart from its customer
     * @param read gets one hearing for each setup; it may run on several threads at once
     */
    public <T> Flux<List<T>> ofCustomers(
            UUID tenantId,
            List<Setup> setups,
            RecommendRequest template,
            List<String> customerIds,
            Function<List<Hearing>, T> read) {
        return Flux.defer(() -> {
            setups.forEach(setup -> setup.check(template));
            Instant now = Timestamps.now(clock);
            return inPages(tenantId, customerIds, (session, models, page) -> {
                Map<String, Profile> stored = session.run(
                        DataRows.readProfiles(tenantId, setups.get(0).snapshot().profileSchemaIds(), page));
                List<List<Hearing>> bySetup = new ArrayList<>();
                for (Setup setup : setups) {
                    Question usual = setup.ask(template);
                    List<Question> questions = page.stream().map(usual::about).toList();
                    Sitting sitting =
                            Sittings.open(session, tenantId, setup.snapshot(), models, questions, stored, now);
                    bySetup.add(questions.stream()
                            .map(question -> sitting.hear(question, StableHash.of(question.customerId())))
                            .toList());
                }
                return IntStream.range(0, page.size())
                        .mapToObj(i -> read.apply(bySetup.stream()
                                .map(hearings -> hearings.get(i))
                                .toList()))
                        .toList();
            });
        });
    }

    /**
     * Each with the request, the profile, the consent and the history that it had. Models and budgets are today's. One
     * whose channel or flow is gone is left out.
     */
    public <T> Flux<List<T>> ofDecisions(
            UUID tenantId, List<Setup> setups, List<String> decisionIds, Function<List<Hearing>, T> read) {
        return inPages(tenantId, decisionIds, (session, models, page) -> {
            Hindsight hindsight = new Hindsight(
                    session, tenantId, session.run(DecisionStore.byIds(tenantId, page)), models, Timestamps.now(clock));
            return hindsight.hear(setups).map(read).toList();
        });
    }

    /** On a thread that may take its time. */
    public static <T> Mono<List<T>> all(Flux<List<T>> pages) {
        return pages.concatMapIterable(Function.identity()).collectList().publishOn(Schedulers.boundedElastic());
    }

    private interface PageWork<T> {
        List<T> run(Session session, LiveModels.Editions models, List<String> ids);
    }

    private <T> Flux<List<T>> inPages(UUID tenantId, List<String> ids, PageWork<T> work) {
        return live.fresh(tenantId)
                .flatMapMany(models -> Flux.fromIterable(ids)
                        .buffer(PAGE)
                        .flatMapSequential(
                                page -> sessions.transact(session -> work.run(session, models, page)), PAGES_AT_ONCE));
    }
}
