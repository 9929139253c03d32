package dev.nextbest.decisioning.ml.onnx.inspection;

import ai.onnx.proto.OnnxMl.GraphProto;
import ai.onnx.proto.OnnxMl.NodeProto;
import ai.onnx.proto.OnnxMl.TensorProto;
import ai.onnx.proto.OnnxMl.ValueInfoProto;
import dev.nextbest.common.text.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds where each value of a graph comes from. */
final class GraphIndex {
    private static final int MAX_NODES = 2000;
    private static final int MAX_INPUTS_OF_A_NODE = 1000;

    private final Map<String, NodeProto> producers = new HashMap<>();
    private final List<ValueInfoProto> inputs;

    GraphIndex(GraphProto graph) {
        if (graph.getNodeCount() > MAX_NODES) {
            throw FileRefusal.overLimit(MAX_NODES, "nodes");
        }
        Set<String> names = new HashSet<>();
        graph.getInitializerList().stream().map(TensorProto::getName).forEach(name -> claim(names, name));
        // Early versions of the format list the weights among the inputs.
        this.inputs = graph.getInputList().stream()
                .filter(input -> !names.contains(input.getName()))
                .toList();
        inputs.forEach(input -> claim(names, input.getName()));
        for (NodeProto node : graph.getNodeList()) {
            OnnxOperators.ruleOf(node);
            if (node.getInputCount() > MAX_INPUTS_OF_A_NODE) {
                throw FileRefusal.overLimit(MAX_INPUTS_OF_A_NODE, "inputs of a node");
            }
            node.getOutputList().forEach(name -> producers.put(claim(names, name), node));
        }
    }

    /** Those that a run must be given. */
    List<ValueInfoProto> inputs() {
        return inputs;
    }

    Optional<NodeProto> producerOf(String value) {
        return Optional.ofNullable(producers.get(value));
    }

    /** The nodes that this value depends on, each after those that it reads from. */
    List<NodeProto> nodesFor(String value) {
        List<NodeProto> ordered = new ArrayList<>();
        Set<String> done = new HashSet<>();
        Deque<NodeProto> path = new ArrayDeque<>(producerOf(value).stream().toList());
        while (!path.isEmpty()) {
            if (path.size() > MAX_NODES) {
                throw FileRefusal.of("the model's graph has a cycle.");
            }
            Optional<NodeProto> awaited = awaitedBy(path.element(), done).findFirst();
            if (awaited.isPresent()) {
                path.push(awaited.get());
            } else {
                done.addAll(path.element().getOutputList());
                ordered.add(path.pop());
            }
        }
        return ordered;
    }

    private Stream<NodeProto> awaitedBy(NodeProto node, Set<String> done) {
        return node.getInputList().stream()
                .filter(name -> !done.contains(name))
                .flatMap(name -> producerOf(name).stream());
    }

    private static String claim(Set<String> names, String name) {
        if (name.isEmpty()
                || name.length() > OnnxInspector.MAX_TEXT
                || name.contains("\uFFFD")
                || !Text.isStorable(name)
                || !names.add(name)) {
            throw FileRefusal.of(
                    "the name %s is malformed or too long, or is given to two values.".formatted(Text.quote(name)));
        }
        return name;
    }
}
