package dev.nextbest.ai.rule.grammar;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.text.Text;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.ObjectNode;

/** Gives each limit of a sentence its channels and its offer. */
final class PolicyScopes {
    private final Sentence sentence;
    private final Vocabulary.@Nullable Target subject;
    private final List<Sentence.Found> limits;
    private final List<Sentence.Found> vias;

    /** Those that stand beside the limits, and not within one as in "3 emails a week". */
    private final List<Sentence.Found> outer;

    PolicyScopes(Sentence sentence, Vocabulary.@Nullable Target subject) {
        this.sentence = sentence;
        this.subject = subject;
        this.limits = sentence.clauses(Clause.Limit.class);
        this.vias = sentence.clauses(Clause.Via.class);
        this.outer = vias.stream()
                .filter(via -> limits.stream().noneMatch(limit -> holds(limit, via)))
                .toList();
    }

    /** Why the limits cannot be written as they read. */
    Optional<String> obstacle() {
        if ((limits.isEmpty() && !vias.isEmpty()) || (outer.size() > 1 && !alternate())) {
            return Optional.of("it is unclear what the channel is for. Try one limit in each sentence");
        }
        if (IntStream.range(1, limits.size()).anyMatch(this::limitsAnother)) {
            return Optional.of("a limit cannot be for certain days or hours only");
        }
        return IntStream.range(0, limits.size())
                .mapToObj(i -> obstacle(limit(i), channelsOf(i)))
                .flatMap(Optional::stream)
                .findFirst();
    }

    List<ParsedEntity> policies() {
        return IntStream.range(0, limits.size())
                .boxed()
                .flatMap(i -> scoped(limit(i).policy(), channelsOf(i)))
                .toList();
    }

    private Optional<String> obstacle(Clause.Limit limit, List<Vocabulary.Target> channels) {
        if (channels.size() > 1 && !limit.is("time_window")) {
            return Optional.of(channels.stream()
                    .map(channel -> Text.quote(channel.entity().name()))
                    .collect(Collectors.joining(" and ", "a limit counts one channel or all, and not ", ". Name one")));
        }
        return subject != null && !channels.isEmpty() && !limit.is("frequency_cap")
                ? Optional.of("only a cap can be for an offer and a channel at once")
                : Optional.empty();
    }

    private Stream<ParsedEntity> scoped(ParsedEntity policy, List<Vocabulary.Target> channels) {
        if (channels.isEmpty()) {
            return Stream.of(policy.within(subject));
        }
        return channels.stream()
                .map(channel -> subject == null
                        ? policy.within(channel)
                        : onChannel(policy, channel.entity()).within(subject));
    }

    private static ParsedEntity onChannel(ParsedEntity cap, Ref channel) {
        ObjectNode payload = cap.payload().deepCopy();
        payload.withObjectProperty("config").put("channelId", channel.id());
        return new ParsedEntity(cap.type(), Text.shorten(cap.name() + " on " + channel.name(), 255), payload);
    }

    private List<Vocabulary.Target> channelsOf(int index) {
        List<Sentence.Found> own =
                vias.stream().filter(via -> holds(limits.get(index), via)).toList();
        if (own.isEmpty() && outer.isEmpty()) {
            return index > 0 && limit(index).elliptical() ? channelsOf(index - 1) : List.of();
        }
        List<Sentence.Found> beside = outer.size() > 1 ? List.of(outer.get(index)) : outer;
        return (own.isEmpty() || limits.size() == 1
                        ? vias.stream().filter(via -> own.contains(via) || beside.contains(via))
                        : own.stream())
                .flatMap(via -> ((Clause.Via) via.clause()).channels().stream())
                .distinct()
                .toList();
    }

    /** As in "2 a week on Email and 1 a day on SMS". */
    private boolean alternate() {
        return outer.size() == limits.size()
                && IntStream.range(1, limits.size())
                        .allMatch(i -> Math.max(
                                        outer.get(i - 1).end(),
                                        limits.get(i - 1).end())
                                <= Math.min(outer.get(i).start(), limits.get(i).start()));
    }

    /** "At most 2 a day on Sundays" does not close the other days. */
    private boolean limitsAnother(int index) {
        return (limit(index - 1).is("time_window") || limit(index).is("time_window"))
                && !sentence.between(
                                limits.get(index - 1).end(), limits.get(index).start())
                        .matches(".*(\\band\\b|, only).*");
    }

    private Clause.Limit limit(int index) {
        return (Clause.Limit) limits.get(index).clause();
    }

    private static boolean holds(Sentence.Found limit, Sentence.Found via) {
        return limit.start() <= via.start() && via.end() <= limit.end();
    }
}
