package dev.nextbest.decisioning.analysis.preview;

import dev.nextbest.common.Proportions;
import dev.nextbest.common.diagnostics.ToolInput;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.text.NumberFormats;
import dev.nextbest.decisioning.analysis.sampling.IdSample;
import dev.nextbest.decisioning.analysis.sampling.Sampler;
import dev.nextbest.decisioning.catalog.constraint.CompiledRule;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.CapUse;
import dev.nextbest.decisioning.catalog.constraint.contactpolicy.ContactPolicy;
import dev.nextbest.decisioning.catalog.schema.IdSpellings;
import dev.nextbest.decisioning.core.contacthistory.LookbackRange;
import dev.nextbest.decisioning.core.contacthistory.Window;
import dev.nextbest.decisioning.state.contacthistory.ContactHistoryStore;
import dev.nextbest.decisioning.state.snapshot.HeavyWorkLimiter;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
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

    private final SnapshotCache snapshots;
    private final Sampler sampler;
    private final ContactHistoryStore contactHistory;
    private final HeavyWorkLimiter heavy;
    private final Clock clock;

    CapChangeToolController(
            SnapshotCache snapshots,
            Sampler sampler,
            ContactHistoryStore contactHistory,
            HeavyWorkLimiter heavy,
            Clock clock) {
        this.snapshots = snapshots;
        this.sampler = sampler;
        this.contactHistory = contactHistory;
        this.heavy = heavy;
        this.clock = clock;
    }

    @PostMapping(ToolInput.PATH + "simulateFrequencyCapChange")
    @Requires(Access.VIEWER)
    Mono<CapChangeEffect> simulate(Caller caller, @RequestBody ToolInput.CapChange input) {
        UUID tenantId = caller.tenantId();
        return heavy.run(snapshots.fresh(tenantId).flatMap(snapshot -> {
            ZonedDateTime now = clock.instant().atZone(snapshot.zone());
            Set<String> channels = snapshot.channelResolver().require(input.channel());
            List<CompiledRule<ContactPolicy>> caps =
                    channels.stream().map(channelId -> cap(channelId, input)).toList();
            List<Window> period = cap("any", input).check().windows(now);
            return sampler.withHistory(tenantId, SAMPLE)
                    .flatMap(sample -> Flux.fromIterable(sample.ids())
                            .buffer(500)
                            .concatMap(page -> contactHistory.read(
                                    tenantId, page, IdSpellings.EXACT, LookbackRange.of(period), snapshot::target))
                            .flatMapIterable(Map::values)
                            .map(history -> new Load(
                                    caps.stream()
                                            .mapToLong(cap -> CapUse.of(cap, history, now)
                                                    .orElseThrow()
                                                    .used())
                                            .max()
                                            .orElse(0),
                                    history.within(period.get(0))
                                            .anyMatch(aggregate -> aggregate
                                                            .classification()
                                                            .equals("negative")
                                                    && aggregate.target().channelId() != null
                                                    && channels.contains(
                                                            aggregate.target().channelId()))))
                            .collectList()
                            .map(loads -> effect(input, loads, sample)));
        }));
    }

    private static CompiledRule<ContactPolicy> cap(String channelId, ToolInput.CapChange input) {
        String limit = switch (input.period()) {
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
                        .set("config", Json.object().put(limit, input.currentCap())),
                ContactPolicy.class);
        return new CompiledRule<>(channelId, policy, policy.allScopes(), policy.check());
    }

    /** Fatigue is read from those who have reached today's cap: whether more of them say no than of those who were contacted less. */
    private static CapChangeEffect effect(ToolInput.CapChange input, List<Load> loads, IdSample sample) {
        List<Load> heavy = loads.stream()
                .filter(load -> load.contacts() >= input.currentCap())
                .toList();
        List<Load> light = loads.stream()
                .filter(load -> load.contacts() > 0 && load.contacts() < input.currentCap())
                .toList();
        long after =
                loads.stream().filter(load -> load.contacts() >= input.newCap()).count();
        String evidence = NumberFormats.say(
                "%,d of the %,d customers at the present cap gave a negative outcome, and %,d of the %,d who were contacted less.",
                negatives(heavy), heavy.size(), negatives(light), light.size());
        return new CapChangeEffect(
                input.channel(),
                input.period(),
                input.currentCap(),
                input.newCap(),
                loads.size(),
                heavy.size(),
                after,
                Math.max(0, heavy.size() - after),
                Math.max(0, after - heavy.size()),
                risk(input, heavy, light),
                evidence,
                sample.population(),
                sample.exact());
    }

    private static FatigueRisk risk(ToolInput.CapChange input, List<Load> heavy, List<Load> light) {
        if (input.newCap() <= input.currentCap()) {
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
