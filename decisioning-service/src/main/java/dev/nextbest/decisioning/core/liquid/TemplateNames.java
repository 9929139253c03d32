package dev.nextbest.decisioning.core.liquid;

import dev.nextbest.common.condition.FieldPath;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** Tells, while a template is parsed, the names that it defines from the fields that it reads. */
final class TemplateNames {
    private record Read(String name, FieldPath field) {}

    private final Deque<String> loopVariables = new ArrayDeque<>();
    private final Set<String> assigned = new HashSet<>();
    private final List<Read> reads = new ArrayList<>();

    void read(String name, FieldPath field) {
        if (!loopVariables.contains(name)) {
            reads.add(new Read(name, field));
        }
    }

    void assigned(String name) {
        assigned.add(name);
    }

    <T> T inLoop(String variable, String loopName, Supplier<T> body) {
        loopVariables.push(variable);
        loopVariables.push(loopName);
        T parsed = body.get();
        loopVariables.pop();
        loopVariables.pop();
        return parsed;
    }

    /** An assignment counts wherever it stands, since in a loop it may come after the read. */
    List<FieldPath> fields() {
        return reads.stream()
                .filter(read -> !assigned.contains(read.name()))
                .map(Read::field)
                .distinct()
                .toList();
    }
}
