package dev.nextbest.ai.assistant;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.AiMessage;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.data.message.ToolExecutionResultMessage;
import dev.langchain4j.data.message.UserMessage;
import dev.nextbest.ai.conversation.Said;
import dev.nextbest.ai.governance.Governance;
import dev.nextbest.ai.provider.MessageTexts;
import dev.nextbest.ai.provider.Prompt;
import dev.nextbest.common.text.Text;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Turns a stored conversation into what a model is told of it. */
final class Recollection {
    /** Of earlier turns. A policy may allow less. */
    private static final int USUAL_CONTEXT_TOKENS = 32_000;

    /** A model gets no more of one tool's output, so that a long list cannot fill its context. */
    private static final int MAX_OUTPUT_CHARACTERS = 32_000;

    private Recollection() {}

    /** The last message is always there, and before it as many whole turns as fit. */
    static List<ChatMessage> of(List<Said> conversation, String system, Governance governance) {
        // Half of a policy's limit is left for what this turn's tools return.
        long room = Math.min(
                USUAL_CONTEXT_TOKENS,
                governance
                        .maxContextTokens()
                        .map(most -> most / 2
                                - Prompt.tokensIn(system.length()
                                        + conversation
                                                .get(conversation.size() - 1)
                                                .content()
                                                .length()))
                        .orElse(Long.MAX_VALUE));
        Deque<ChatMessage> messages =
                new ArrayDeque<>(messagesOf(conversation.get(conversation.size() - 1), governance));
        for (int i = conversation.size() - 2; i >= 0; i--) {
            List<ChatMessage> earlier = messagesOf(conversation.get(i), governance);
            room -= Prompt.tokensIn(earlier.stream()
                    .flatMap(MessageTexts::of)
                    .mapToLong(String::length)
                    .sum());
            if (room < 0) {
                break;
            }
            for (int j = earlier.size() - 1; j >= 0; j--) {
                messages.addFirst(earlier.get(j));
            }
        }
        // Some providers refuse a conversation that opens with their own words.
        return messages.stream()
                .dropWhile(message -> !(message instanceof UserMessage))
                .toList();
    }

    static ChatMessage result(Said.ToolInvocation call, Governance governance) {
        String output = governance.disclose(call.result()).toString();
        int room = governance
                .maxContextTokens()
                .map(most -> Math.min(most / 2, MAX_OUTPUT_CHARACTERS))
                .orElse(MAX_OUTPUT_CHARACTERS);
        return ToolExecutionResultMessage.from(
                call.toolCallId(),
                call.toolName(),
                output.length() <= room
                        ? output
                        : Text.shorten(output, room)
                                + " (The rest is left out. Ask for less, with a filter or a limit.)");
    }

    /** A provider refuses the next step if its own arguments come back as anything but an object. */
    static ToolExecutionRequest request(Said.ToolInvocation call) {
        return ToolExecutionRequest.builder()
                .id(call.toolCallId())
                .name(call.toolName())
                .arguments(call.args().isObject() ? call.args().toString() : "{}")
                .build();
    }

    private static List<ChatMessage> messagesOf(Said said, Governance governance) {
        if (said.byUser()) {
            return List.of(UserMessage.from(said.content()));
        }
        List<ChatMessage> messages = new ArrayList<>();
        said.toolInvocations().stream()
                .collect(Collectors.groupingBy(Said.ToolInvocation::step, TreeMap::new, Collectors.toList()))
                .forEach((step, calls) -> {
                    messages.add(AiMessage.from(
                            calls.stream().map(Recollection::request).toList()));
                    calls.forEach(call -> messages.add(result(call, governance)));
                });
        if (!said.content().isBlank()) {
            messages.add(AiMessage.from(said.content()));
        }
        return messages;
    }
}
