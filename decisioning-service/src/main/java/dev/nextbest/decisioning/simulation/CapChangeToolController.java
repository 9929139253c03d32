package dev.nextbest.decisioning.simulation;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.statistics.Proportions;
import dev.nextbest.common.text.Figure;
import dev.nextbest.common.tool.ToolInput;
import dev.nextbest.decisioning.check.Guard;
import dev.nextbest.decisioning.contact.LedgerTable;
import dev.nextbest.decisioning.ledger.Horizon;
import dev.nextbest.decisioning.ledger.Window;
import dev.nextbest.decisioning.policy.CapUse;
import dev.nextbest.decisioning.policy.ContactPolicy;
import dev.nextbest.decisioning.rehearsal.Audience;
import dev.nextbest.decisioning.rehearsal.Audiences;
import dev.nextbest.decisioning.snapshot.HeavyWork;
import dev.nextbest.decisioning.snapshot.Snapshots;
import io.swagger.v3.oas.annotations.Hidden;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@Hidden
@RestController
class CapChangeToolController {

    private static final int SAMPLE = 10_000;

    enum FatigueRisk {
        LOW,
        MEDIUM,
        HIGH,
        UNKNOWN
    }

    /** The counts are of customers who are at the cap on one of the channels, in the calendar's present period. */
    record CapChangeEffect(
            String channel,
            ToolInput.ToolPeriod period,
            int currentCap,
            int newCap,
            int totalCustomersAnalyzed,
            long suppressedNow,
            long suppressedAfter,
            long customersUnlocked,
            long customersSuppressed,
            FatigueRisk fatigueRisk,
            String fatigueEvidence,
            long population,
            boolean exact) {}

    /** @param negative whether they gave a negative outcome on the channels in the period */
    private record Load(long contacts, boolean negative) {}

    private final Snapshots snapshots;
    private final Audiences audiences;
    private final LedgerTable ledger;
    private final HeavyWork heavy;
    private final Clock clock;

    CapChangeToolController(
            Snapshots snapshots, Audiences audiences, LedgerTable ledger, HeavyWork heavy, Clock clock) {
        this.snapshots = snapshots;
        this.audiences = audiences;
        this.ledger = ledger;
        this.heavy = heavy;
        this.clock = clock;
    }

    @PostMapping(ToolInput.PATH + "simulateFrequencyCapChange")
    @Requires(Access.VIEWER)
    Mono<CapChangeEffect> simulate(Caller caller, @RequestBody ToolInput.CapChange question) {
        UUID tenantId = caller.tenantId();
        return heavy.run(snapshots.fresh(tenantId).flatMap(snapshot -> {
            ZonedDateTime now = clock.instant().atZone(snapshot.zone());
            Set<String> channels = snapshot.venues().require(question.channel());
            List<Guard<ContactPolicy>> caps =
                    channels.stream().map(channelId -> cap(channelId, question)).toList();
            List<Window> period = cap("any", question).check().windows(now);
            return audiences
                    .withHistory(tenantId, SAMPLE)
                    .flatMap(audience -> Flux.fromIterable(audience.ids())
                            .buffer(500)
                            .concatMap(page -> ledger.read(tenantId, page, Horizon.of(period), snapshot::target))
                            .flatMapIterable(Map::values)
                            .map(history -> new Load(
                                    caps.stream()
                                            .mapToLong(cap -> CapUse.of(cap, history, now)
                                                    .orElseThrow()
                                                    .used())
                                            .max()
                                            .orElse(0),
                                    history.within(period.get(0))
                                            .anyMatch(tally ->
                                                    tally.classification().equals("negative")
                                                            && tally.target().channelId() != null
                                                            && channels.contains(tally.target()
                                                                    .channelId()))))
                            .collectList()
                            .map(loads -> effect(question, loads, audience)));
        }));
    }

    private static Guard<ContactPolicy> cap(String channelId, ToolInput.CapChange question) {
        String limit = switch (question.period()) {
            case DAY -> "maxPerDay";
            case WEEK -> "maxPerWeek";
            case MONTH -> "maxPerMonth";
        };
        ContactPolicy policy = Binder.bindStored(
                Json.object()
                        .put("name", "Cap")
                        .put("ruleType", "frequency_cap")
                        .put("scope", "channel")
                        .put("scopeId", channelId)
                        .set("config", Json.object().put(limit, question.currentCap())),
                ContactPolicy.class);
        return new Guard<>(channelId, policy, policy.allScopes(), policy.check());
    }

    /** Fatigue is read from those who have reached today's cap: whether more of them say no than of those who were contacted less. */
    private static CapChangeEffect effect(ToolInput.CapChange question, List<Load> loads, Audience audience) {
        List<Load> heavy = loads.stream()
                .filter(load -> load.contacts() >= question.currentCap())
                .toList();
        List<Load> light = loads.stream()
                .filter(load -> load.contacts() > 0 && load.contacts() < question.currentCap())
                .toList();
        long after = loads.stream()
                .filter(load -> load.contacts() >= question.newCap())
                .count();
        String evidence = Figure.say(
                "%,d of the %,d customers at the present cap gave a negative outcome, and %,d of the %,d who were contacted less.",
                negatives(heavy), heavy.size(), negatives(light), light.size());
        return new CapChangeEffect(
                question.channel(),
                question.period(),
                question.currentCap(),
                question.newCap(),
                loads.size(),
                heavy.size(),
                after,
                Math.max(0, heavy.size() - after),
                Math.max(0, after - heavy.size()),
                risk(question, heavy, light),
                evidence,
                audience.population(),
                audience.exact());
    }

    private static FatigueRisk risk(ToolInput.CapChange question, List<Load> heavy, List<Load> light) {
        if (question.newCap() <= question.currentCap()) {
            return FatigueRisk.LOW;
        }
        if (heavy.isEmpty() || light.isEmpty()) {
            return FatigueRisk.UNKNOWN;
        }
        if (Proportions.clearlyAbove(negatives(heavy), heavy.size(), negatives(light), light.size())) {
            return FatigueRisk.HIGH;
        }
        return negatives(heavy) * light.size() > negatives(light) * heavy.size() ? FatigueRisk.MEDIUM : FatigueRisk.LOW;
    }

    private static long negatives(List<Load> loads) {
        return loads.stream().filter(Load::negative).count();
    }
}
