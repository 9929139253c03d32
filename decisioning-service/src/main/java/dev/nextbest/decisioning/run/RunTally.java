package dev.nextbest.decisioning.run;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.json.Default;
import dev.nextbest.decisioning.recommend.Recommendation;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How far a run has got, and what it has given out.
 *
 * @param after the last customer id that it has dealt with
 * @param processed members who were decided on
 * @param contacted those of them who got an offer
 */
record RunTally(
        @Default("") String after,
        @Default("0") long scanned,
        @Default("0") long processed,
        @Default("0") long contacted,
        @Default("{}") Map<String, Long> byOffer,
        @Default("{}") Map<String, Long> byChannel) {

    long offers() {
        return byOffer.values().stream().mapToLong(Long::longValue).sum();
    }

    /** How many more offers the run's caps allow on a channel. */
    long room(RunRequest.RunCaps caps, String channelId) {
        return Math.min(
                left(caps.maxTotalPerRun(), offers()),
                left(caps.maxPerChannel(), byChannel.getOrDefault(channelId, 0L)));
    }

    /** How many customers can be decided on together, so that no cap is passed whatever each of them gets. */
    long waveSize(RunRequest request) {
        RunRequest.RunCaps caps = request.frequencyCaps();
        LongStream ofChannels = request.channels().stream()
                .mapToLong(channel -> room(caps, channel))
                .filter(room -> room > 0)
                .map(room -> Math.max(1, room / request.limit()));
        LongStream ofOffers = Stream.concat(Stream.of(0L), byOffer.values().stream())
                .mapToLong(given -> left(caps.maxPerOffer(), given))
                .filter(room -> room > 0);
        return LongStream.concat(ofChannels, ofOffers).min().orElseThrow();
    }

    List<String> usedUpOffers(RunRequest.RunCaps caps) {
        return byOffer.keySet().stream()
                .filter(offer -> left(caps.maxPerOffer(), byOffer.getOrDefault(offer, 0L)) <= 0)
                .toList();
    }

    RunTally plus(String lastId, int rows, List<Recommendation> decisions) {
        Map<String, Long> offers = new TreeMap<>(byOffer);
        Map<String, Long> channels = new TreeMap<>(byChannel);
        decisions.stream().flatMap(decision -> decision.decisions().stream()).forEach(offer -> {
            offers.merge(offer.offerId(), 1L, Long::sum);
            channels.merge(requireNonNullElse(offer.channelId(), ""), 1L, Long::sum);
        });
        return new RunTally(
                lastId,
                scanned + rows,
                processed + decisions.size(),
                contacted
                        + decisions.stream()
                                .filter(decision -> decision.count() > 0)
                                .count(),
                offers,
                channels);
    }

    private static long left(@Nullable Long cap, long used) {
        return cap == null ? Long.MAX_VALUE : cap - used;
    }
}
