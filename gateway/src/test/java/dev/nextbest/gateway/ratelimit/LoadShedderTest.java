package dev.nextbest.gateway.ratelimit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.gateway.ApiPath;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;

class LoadShedderTest {
    private final LoadShedder shedder = new LoadShedder();

    private CompletableFuture<Void> call(int tenant, String resource) {
        return shedder.guard(new UUID(0, tenant), new ApiPath(resource, "", null), Mono.never())
                .toFuture();
    }

    private List<CompletableFuture<Void>> flood(int tenant) {
        return Stream.generate(() -> call(tenant, "recommend"))
                .limit(LoadShedder.PER_TENANT)
                .toList();
    }

    @Test
    void aFloodingTenantIsRefusedAloneUntilARequestEnds() {
        List<CompletableFuture<Void>> waiting = flood(1);

        assertThat(waiting).noneMatch(CompletableFuture::isDone);
        assertThatThrownBy(call(1, "respond")::join).hasMessageContaining("Too many");
        assertThat(List.of(call(2, "recommend"), call(1, "offers"))).noneMatch(CompletableFuture::isDone);
        waiting.get(0).cancel(true);
        assertThat(call(1, "recommend")).isNotDone();
    }

    @Test
    void allTenantsTogetherHaveALimitToo() {
        IntStream.range(0, LoadShedder.IN_ALL / LoadShedder.PER_TENANT).forEach(this::flood);

        assertThat(call(99, "recommend")).isCompletedExceptionally();
    }
}
