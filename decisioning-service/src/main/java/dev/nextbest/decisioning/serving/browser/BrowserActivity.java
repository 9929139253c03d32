package dev.nextbest.decisioning.serving.browser;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.nextbest.common.catalog.CatalogStore;
import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.storage.Rows;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Timestamps;
import dev.nextbest.decisioning.catalog.offering.channel.Channel;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.r2dbc.core.DatabaseClient;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Notes when browsers ask for a channel, so that whoever has pasted the snippet into a page can see that it works. */
@RestController
@Tag(name = "Channels")
class BrowserActivity {
    /** @param lastRequestAt to the minute; null before the first */
    record ChannelActivity(@Nullable Instant lastRequestAt) {}

    private final DatabaseClient database;
    private final CatalogStore store;
    private final Clock clock;
    private final Cache<String, Boolean> noted = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    BrowserActivity(DatabaseClient database, CatalogStore store, Clock clock) {
        this.database = database;
        this.store = store;
        this.clock = clock;
    }

    @GetMapping("/api/v1/channels/{id}/browser-activity")
    @Requires(Access.VIEWER)
    @Operation(summary = "When a browser key last asked for the channel's offers")
    Mono<ChannelActivity> get(Caller caller, @PathVariable String id) {
        return store.fresh(caller.tenantId())
                .map(catalog -> catalog.require(Channel.class, id, false))
                .flatMap(channel -> Where.tenant(caller.tenantId())
                        .and("channel_id = ?", id)
                        .query(database, "select last_at from browser_request", "")
                        .map(row -> new ChannelActivity(Rows.instant(row, "last_at")))
                        .one())
                .defaultIfEmpty(new ChannelActivity(null));
    }

    /** It never fails, because the decision is made by now. */
    Mono<Void> note(UUID tenantId, Set<String> channelIds) {
        return Flux.fromIterable(channelIds)
                .filter(id -> noted.asMap().putIfAbsent(id, true) == null)
                .concatMap(id -> database.sql(
                                "insert into browser_request values (:tenant, :channel, :now) on conflict (tenant_id, channel_id) do update set last_at = excluded.last_at")
                        .bind("tenant", tenantId)
                        .bind("channel", id)
                        .bind("now", Timestamps.now(clock))
                        .then())
                .onErrorComplete()
                .then();
    }
}
