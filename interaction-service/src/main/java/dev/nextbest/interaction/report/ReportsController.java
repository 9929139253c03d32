package dev.nextbest.interaction.report;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.web.Csv;
import dev.nextbest.common.web.TimeRange;
import dev.nextbest.interaction.replica.DecisioningClient;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

@RestController
@RequestMapping("/api/v1/reports")
@Tag(
        name = "Reports",
        description =
                "`groupBy` is offer, creative, abTestVariant, channel or day. By default the last 30 days, today included.")
class ReportsController {
    private static final List<Csv.Column<ReportReader.ReportRow>> COLUMNS = Stream.of(
                    List.<Csv.Column<ReportReader.ReportRow>>of(
                            new Csv.Column<>("key", ReportReader.ReportRow::key),
                            new Csv.Column<>("name", ReportReader.ReportRow::name),
                            new Csv.Column<>("impressions", ReportReader.ReportRow::impressions),
                            new Csv.Column<>("clicks", ReportReader.ReportRow::clicks),
                            new Csv.Column<>("conversions", ReportReader.ReportRow::conversions),
                            new Csv.Column<>("revenue", ReportReader.ReportRow::revenue)),
                    columnsOf("clickRate", row -> Optional.ofNullable(row.clickRate())),
                    columnsOf("conversionRate", row -> Optional.ofNullable(row.conversionRate())))
            .flatMap(List::stream)
            .toList();

    private record GroupingParameter(ReportReader.Grouping groupBy) {}

    private final ReportReader reports;
    private final DecisioningClient decisioning;

    ReportsController(ReportReader reports, DecisioningClient decisioning) {
        this.reports = reports;
        this.decisioning = decisioning;
    }

    @GetMapping
    @Requires(Access.VIEWER)
    @Operation(summary = "Impressions, clicks, conversions, rates and revenue")
    Mono<ReportReader.Report> get(
            Caller caller,
            @RequestParam(defaultValue = "offer") String groupBy,
            TimeRange range,
            @RequestParam(required = false) @Nullable String offerId,
            @RequestParam(required = false) @Nullable String channelId,
            @RequestParam(required = false) @Nullable String abTestVariant) {
        ReportReader.Grouping grouping = Binder.bindInput(
                        Json.object().put("groupBy", groupBy), GroupingParameter.class)
                .groupBy();
        boolean byVariant = grouping == ReportReader.Grouping.AB_TEST_VARIANT;
        Mono<VariantLabels> variants = byVariant || abTestVariant != null
                ? decisioning.abTestVariants(caller.tenantId()).map(VariantLabels::new)
                : Mono.just(VariantLabels.NONE);
        return variants.flatMap(labels -> reports.read(
                                caller.tenantId(),
                                grouping,
                                range,
                                where -> where.and("offer_id = ?", offerId)
                                        .and("channel_id = ?", channelId)
                                        .and("creative_id = any(?)", labels.creativesOf(abTestVariant)))
                        .map(report -> byVariant ? report.withData(labels.sum(report.data())) : report))
                .flatMap(report -> offerId == null && channelId == null && abTestVariant == null
                        ? reports.withOrganic(caller.tenantId(), report)
                        : Mono.just(report));
    }

    @GetMapping("/export")
    @Requires(Access.VIEWER)
    @Operation(summary = "Download a report as CSV")
    @ApiResponse(responseCode = "200", description = "OK", content = @Content(mediaType = Csv.MEDIA_TYPE))
    Mono<ResponseEntity<Flux<byte[]>>> export(
            Caller caller,
            @RequestParam(defaultValue = "offer") String groupBy,
            TimeRange range,
            @RequestParam(required = false) @Nullable String offerId,
            @RequestParam(required = false) @Nullable String channelId,
            @RequestParam(required = false) @Nullable String abTestVariant) {
        return get(caller, groupBy, range, offerId, channelId, abTestVariant)
                .map(report -> Csv.download("report", COLUMNS, Flux.just(report.data())));
    }

    private static List<Csv.Column<ReportReader.ReportRow>> columnsOf(
            String name, Function<ReportReader.ReportRow, Optional<Rate>> rate) {
        return List.of(
                new Csv.Column<>(name, row -> rate.apply(row).map(Rate::value).orElse(null)),
                new Csv.Column<>(
                        name + "Low", row -> rate.apply(row).map(Rate::low).orElse(null)),
                new Csv.Column<>(
                        name + "High", row -> rate.apply(row).map(Rate::high).orElse(null)));
    }
}
