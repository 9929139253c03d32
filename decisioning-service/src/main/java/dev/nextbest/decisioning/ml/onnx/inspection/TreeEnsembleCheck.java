package dev.nextbest.decisioning.ml.onnx.inspection;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks the trees of one node. The runtime would follow a cycle for ever, and read wherever an index points. */
final class TreeEnsembleCheck {
    private static final int MAX_DEPTH = 256;
    private static final int WORK_PER_STEP = 10;
    private static final int BEING_VISITED = -1;
    private static final ByteString LEAF = ByteString.copyFromUtf8("LEAF");
    private static final Set<ByteString> BRANCHES = Stream.of("LEQ", "LT", "GTE", "GT", "EQ", "NEQ")
            .map(comparison -> ByteString.copyFromUtf8("BRANCH_" + comparison))
            .collect(Collectors.toSet());

    /** Comparable, so that ids which are chosen to collide cannot make a hash map slow. */
    private record NodeId(long tree, long node) implements Comparable<NodeId> {
        @Override
        public int compareTo(NodeId other) {
            return tree == other.tree ? Long.compare(node, other.node) : Long.compare(tree, other.tree);
        }
    }

    private final OperatorCall call;
    private final String prefix;
    private final long outputs;
    private final List<Long> treeIds;
    private final Map<NodeId, Integer> positions = new HashMap<>();
    private final List<Integer> roots = new ArrayList<>();

    /** By position: the longest way down to a leaf, and 0 until the node is reached. */
    private final int[] heights;

    /** By position. */
    private final int[] weightCounts;

    /** @param prefix of the attributes that hold the leaves' weights */
    TreeEnsembleCheck(OperatorCall call, String prefix, long outputs) {
        this.call = call;
        this.prefix = prefix;
        this.outputs = outputs;
        this.treeIds = call.integers("nodes_treeids");
        this.heights = new int[treeIds.size()];
        this.weightCounts = new int[treeIds.size()];
    }

    /** Throws a 400 unless the trees are sound. */
    long workPerRow() {
        checkLengths();
        indexNodes();
        countWeights();
        long steps = roots.stream().mapToLong(root -> height(root, 1)).sum();
        call.require(IntStream.of(heights).allMatch(height -> height > 0), "has a tree node that cannot be reached");
        return steps * WORK_PER_STEP
                + (long) roots.size() * IntStream.of(weightCounts).max().orElseThrow();
    }

    private void checkLengths() {
        int nodes = treeIds.size();
        call.require(nodes > 0, "has no trees");
        Stream.of("nodeids", "featureids", "truenodeids", "falsenodeids")
                .forEach(name -> call.require(
                        call.integers("nodes_" + name).size() == nodes, "has too many or too few nodes_" + name));
        call.require(call.attribute("nodes_modes").getStringsCount() == nodes, "has too many or too few nodes_modes");
        call.requireCount("nodes_values", nodes);
        Stream.of("nodes_hitrates", "nodes_missing_value_tracks_true")
                .filter(name -> call.count(name) > 0)
                .forEach(name -> call.requireCount(name, nodes));
        long weights = call.count(prefix + "_weights");
        Stream.of("_treeids", "_nodeids", "_ids")
                .forEach(name -> call.require(
                        call.integers(prefix + name).size() == weights, "has too many or too few " + prefix + name));
        call.require(call.count("base_values") <= outputs, "has too many base_values");
    }

    /** The runtime takes the first node of each tree for its root. */
    private void indexNodes() {
        Set<Long> trees = new HashSet<>();
        List<Long> nodeIds = call.integers("nodes_nodeids");
        for (int i = 0; i < treeIds.size(); i++) {
            long tree = treeIds.get(i);
            long node = nodeIds.get(i);
            call.require(tree == (int) tree && node == (int) node, "has an id that is out of range");
            call.require(positions.put(new NodeId(tree, node), i) == null, "has two tree nodes with one id");
            if (i == 0 || tree != treeIds.get(i - 1)) {
                call.require(trees.add(tree), "does not list the nodes of each tree together");
                roots.add(i);
            }
        }
    }

    private void countWeights() {
        List<Long> trees = call.integers(prefix + "_treeids");
        List<Long> nodes = call.integers(prefix + "_nodeids");
        for (int i = 0; i < trees.size(); i++) {
            weightCounts[position(trees.get(i), nodes.get(i))]++;
        }
        call.require(
                call.integers(prefix + "_ids").stream().allMatch(output -> output >= 0 && output < outputs),
                "has a weight for a class that does not exist");
    }

    /** Branches may meet again, as LightGBM's do for a set of categories. */
    private int height(int node, int depth) {
        call.require(heights[node] != BEING_VISITED, "has a tree with a cycle");
        if (depth + Math.max(0, heights[node] - 1) > MAX_DEPTH) {
            throw FileRefusal.overLimit(MAX_DEPTH, "levels in a tree");
        }
        if (heights[node] == 0) {
            heights[node] = BEING_VISITED;
            heights[node] = 1 + heightBelow(node, depth);
        }
        return heights[node];
    }

    private int heightBelow(int node, int depth) {
        ByteString mode = call.attribute("nodes_modes").getStrings(node);
        if (mode.equals(LEAF)) {
            call.require(weightCounts[node] > 0, "has a leaf without a weight");
            return 0;
        }
        call.require(BRANCHES.contains(mode), "has a tree node of an unknown kind");
        long feature = call.integers("nodes_featureids").get(node);
        call.require(feature >= 0 && feature < call.matrix().width(), "reads a feature that its input does not have");
        return Math.max(
                height(
                        position(
                                treeIds.get(node),
                                call.integers("nodes_truenodeids").get(node)),
                        depth + 1),
                height(
                        position(
                                treeIds.get(node),
                                call.integers("nodes_falsenodeids").get(node)),
                        depth + 1));
    }

    private int position(long tree, long node) {
        Integer position = positions.get(new NodeId(tree, node));
        if (position == null) {
            throw call.refusal("refers to a tree node that does not exist");
        }
        return position;
    }
}
