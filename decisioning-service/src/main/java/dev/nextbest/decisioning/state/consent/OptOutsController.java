package dev.nextbest.decisioning.state.consent;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.privacy.Customer;
import dev.nextbest.common.storage.Where;
import dev.nextbest.common.text.Text;
import dev.nextbest.common.web.Csv;
import dev.nextbest.common.web.Page;
import dev.nextbest.decisioning.state.snapshot.SnapshotCache;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@Tag(name = "Customers")
class OptOutsController {
    private static final OptOut START = new OptOut("", "");

    /** With the headings that the import reads. */
    private static final List<Csv.Column<OptOut>> COLUMNS = List.of(
            new Csv.Column<>("customer_id", OptOut::customerId),
            new Csv.Column<>("channel", OptOut::channel),
            new Csv.Column<>("allowed", optOut -> false));

    private final SnapshotCache snapshots;
    private final OptOutStore optOuts;

    OptOutsController(SnapshotCache snapshots, OptOutStore optOuts) {
        this.snapshots = snapshots;
        this.optOuts = optOuts;
    }

    @GetMapping("/api/v1/consent")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "List opt-outs, by customer",
            description = "Those that were kept of erased customers name nobody, and are not listed.")
    Mono<Page<OptOut>> list(
            Caller caller,
            @RequestParam(required = false) @Nullable String customerId,
            @RequestParam(required = false) @Nullable String channel,
            @RequestParam(defaultValue = "50") int limit,
            @RequestParam(required = false) @Nullable String cursor) {
        int pageSize = Page.checkLimit(limit);
        OptOut last = cursor == null || cursor.isEmpty() ? START : fromCursor(cursor);
        return matching(caller, Customer.wantedId(customerId), channel)
                .flatMap(where -> optOuts.after(where, last, pageSize + 1)
                        .zipWhen(
                                found -> optOuts.count(where),
                                (found, total) -> Page.of(found, pageSize, total, OptOutsController::toCursor)));
    }

    @GetMapping("/api/v1/consent/export")
    @Requires(Access.VIEWER)
    @Operation(summary = "Download all opt-outs", description = "`POST /consent/import` reads the file.")
    @ApiResponse(responseCode = "200", description = "CSV", content = @Content(mediaType = Csv.MEDIA_TYPE))
    Mono<ResponseEntity<Flux<byte[]>>> export(Caller caller, @RequestParam(required = false) @Nullable String channel) {
        return matching(caller, null, channel)
                .map(where -> Csv.download(
                        "opt-outs",
                        COLUMNS,
                        optOuts.after(where, START, Page.MAX_LIMIT)
                                .expand(page -> page.size() < Page.MAX_LIMIT
                                        ? Mono.empty()
                                        : optOuts.after(where, page.get(page.size() - 1), Page.MAX_LIMIT))));
    }

    private Mono<Where> matching(Caller caller, @Nullable String customerId, @Nullable String channel) {
        return snapshots
                .current(caller.tenantId())
                .map(snapshot -> optOuts.listed(caller.tenantId())
                        .and(
                                "customer_id = any(?)",
                                customerId == null
                                        ? null
                                        : snapshot.idSpellings().of(customerId).toArray(String[]::new))
                        .and(
                                "channel = ?",
                                channel == null
                                        ? null
                                        : snapshot.channelResolver().consentKey(channel)));
    }

    private static String toCursor(OptOut last) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString((last.channel() + " " + last.customerId()).getBytes(UTF_8));
    }

    private static OptOut fromCursor(String cursor) {
        try {
            String text = new String(Base64.getUrlDecoder().decode(cursor), UTF_8);
            int blank = text.indexOf(' ');
            if (blank > 0 && Text.isStorable(text)) {
                return new OptOut(text.substring(blank + 1), text.substring(0, blank));
            }
            throw Page.unknownCursor();
        } catch (IllegalArgumentException notBase64) {
            throw Page.unknownCursor();
        }
    }
}
