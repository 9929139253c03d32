package dev.nextbest.decisioning.engine;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.decisioning.catalog.flow.FlowPlan;
import dev.nextbest.decisioning.catalog.flow.NodeConfigs;
import dev.nextbest.decisioning.catalog.offering.offer.Offer;
import dev.nextbest.decisioning.ml.scoring.ScoringTargets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The offers that a flow can make on the requested channels, laid out in arrays with all that is the same for every customer. A
 * decision then takes some tens of nanoseconds an offer. Immutable, and shared by concurrent requests.
 */
final class CandidateIndex {
    /** Oldest first. The variants of offer i are those from {@code firstVariant[i]} up to {@code firstVariant[i + 1]}. */
    final List<OfferPlan> offers = new ArrayList<>();

    final int[] firstVariant;
    final CandidateVariant[] variants;
    final ScoringTargets scoringTargets;

    /** By offer: its category's number, or one of its own. */
    final int[] group;

    final int[] ordinal;

    /** By offer: 1 if its variants have creatives, and otherwise 0. */
    final byte[] withCreative;

    /** The offers that have a schedule or a mandate. */
    final int[] timed;

    final Map<String, int[]> byTag;
    final Map<String, int[]> byProductType = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    /** By offer: whether its creatives are learned. */
    final boolean[] learnsCreatives;

    /** By variant: what one contact costs. */
    final double[] cost;

    final StatedValues values;
    final FilterChain filterChain;
    private final Map<NodeConfigs.Score, RankingKey> rankingKeys = new ConcurrentHashMap<>();

    /** @param forExclusions whether an offer's creatives are followed by a variant without one, for when a request excludes them all */
    CandidateIndex(CatalogSnapshot snapshot, FlowPlan flow, ChannelContext channelContext, boolean forExclusions) {
        List<CandidateVariant> all = new ArrayList<>();
        IntStream.Builder firsts = IntStream.builder().add(0);
        for (OfferPlan plan : snapshot.offers()) {
            if (plan.stopped() == null
                    && flow.inventory().test(plan.target())
                    && all.addAll(variantsOf(plan, flow, channelContext, forExclusions))) {
                offers.add(plan);
                firsts.add(all.size());
            }
        }
        firstVariant = firsts.build().toArray();
        variants = all.toArray(CandidateVariant[]::new);
        scoringTargets = new ScoringTargets(
                all.stream().map(CandidateVariant::scoringTarget).toList());
        Map<String, Integer> groups = new HashMap<>();
        group = offers.stream()
                .mapToInt(plan -> groups.computeIfAbsent(
                        requireNonNullElse(plan.target().categoryId(), plan.id()), unused -> groups.size()))
                .toArray();
        ordinal = offers.stream().mapToInt(OfferPlan::ordinal).toArray();
        withCreative = new byte[offers.size()];
        IntStream.range(0, offers.size())
                .filter(i -> variants[firstVariant[i]].creative() != null)
                .forEach(i -> withCreative[i] = 1);
        timed = IntStream.range(0, offers.size())
                .filter(i -> offers.get(i).offer().mandatory()
                        || !offers.get(i).schedule().isAlwaysOpen())
                .toArray();
        learnsCreatives = new boolean[offers.size()];
        IntStream.range(0, offers.size())
                .forEach(i -> learnsCreatives[i] = offers.get(i).traits().learnsCreatives());
        cost = all.stream()
                .map(CandidateVariant::creative)
                .mapToDouble(creative -> creative == null ? 0 : creative.cost())
                .toArray();
        values = new StatedValues(offers);
        byTag = index(offer -> offer.tags().stream().distinct());
        byProductType.putAll(
                index(offer -> Stream.ofNullable(offer.productType()).map(type -> type.toLowerCase(Locale.ROOT))));
        filterChain = new FilterChain(variants, flow, channelContext, snapshot.metrics());
    }

    RankingKey rankingKey(NodeConfigs.Score scoring) {
        return rankingKeys.computeIfAbsent(scoring, unused -> new RankingKey(scoring, offers));
    }

    private static List<CandidateVariant> variantsOf(
            OfferPlan plan, FlowPlan flow, ChannelContext channelContext, boolean forExclusions) {
        List<CandidateVariant> variants = new ArrayList<>(CandidateVariant.withCreatives(plan, flow, channelContext));
        if (variants.isEmpty() || forExclusions) {
            variants.addAll(CandidateVariant.withoutCreative(plan, flow, channelContext));
        }
        return variants;
    }

    private Map<String, int[]> index(Function<Offer, Stream<String>> keys) {
        Map<String, IntStream.Builder> positions = new HashMap<>();
        for (int i = 0; i < offers.size(); i++) {
            int position = i;
            keys.apply(offers.get(i).offer())
                    .forEach(key -> positions
                            .computeIfAbsent(key, unused -> IntStream.builder())
                            .add(position));
        }
        return positions.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, entry -> entry.getValue().build().toArray()));
    }

    boolean isIn(int variant, ChannelResolver.ResolvedPlacement placement) {
        return placement.id().equals(variants[variant].target().placementId());
    }
}
