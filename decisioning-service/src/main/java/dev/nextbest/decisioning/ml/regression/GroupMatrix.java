package dev.nextbest.decisioning.ml.regression;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Which of a sample's actions belong to which {@link OfferGroup}. */
final class GroupMatrix {
    static final GroupMatrix NONE = new GroupMatrix(List.of(), List.of());

    private static final int MAX_GROUPS = 500;

    /** Each kind that is there also has its {@link OfferGroup#unknown} group, without members. */
    final List<OfferGroup> groups;

    /** By group, as is {@code loadings}. */
    final int[][] members;

    final float[][] loadings;

    private GroupMatrix(List<OfferGroup> groups, List<Action> actions) {
        this.groups = groups;
        Map<OfferGroup, List<Integer>> found = membersOf(actions);
        this.members = groups.stream()
                .map(group -> found.getOrDefault(group, List.of()).stream()
                        .mapToInt(Integer::intValue)
                        .toArray())
                .toArray(int[][]::new);
        this.loadings = new float[groups.size()][];
        for (int group = 0; group < members.length; group++) {
            loadings[group] = new float[members[group].length];
            for (int i = 0; i < members[group].length; i++) {
                loadings[group][i] = groups.get(group)
                        .loadingAmong(actions.get(members[group][i]).groups());
            }
        }
    }

    /** A group of all actions is left out, since the part that they all share does its work. */
    static GroupMatrix of(List<Action> actions) {
        List<OfferGroup> kept = membersOf(actions).entrySet().stream()
                .filter(group -> group.getValue().size() < actions.size())
                .filter(group -> group.getKey().kind() != OfferGroup.GroupKind.OFFER
                        || actions.get(group.getValue().get(0)).isCreative())
                .sorted(Comparator.comparingInt(group -> -group.getValue().size()))
                .limit(MAX_GROUPS)
                .map(Map.Entry::getKey)
                .toList();
        Stream<OfferGroup> unknown =
                kept.stream().map(OfferGroup::kind).distinct().map(OfferGroup::unknown);
        return new GroupMatrix(Stream.concat(kept.stream(), unknown).toList(), actions);
    }

    int size() {
        return members.length;
    }

    OfferGroup.GroupKind kindOf(int group) {
        return groups.get(group).kind();
    }

    private static Map<OfferGroup, List<Integer>> membersOf(List<Action> actions) {
        Map<OfferGroup, List<Integer>> members = new LinkedHashMap<>();
        for (int action = 0; action < actions.size(); action++) {
            for (OfferGroup group : actions.get(action).groups()) {
                members.computeIfAbsent(group, unused -> new ArrayList<>()).add(action);
            }
        }
        return members;
    }
}
