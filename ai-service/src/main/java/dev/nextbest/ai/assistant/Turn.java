package dev.nextbest.ai.assistant;

import dev.langchain4j.agent.tool.ToolExecutionRequest;
import dev.langchain4j.data.message.ChatMessage;
import dev.langchain4j.model.output.FinishReason;
import dev.nextbest.ai.conversation.Said;
import dev.nextbest.ai.provider.Generated;
import dev.nextbest.ai.provider.Prompt;
import dev.nextbest.ai.tool.Toolbox;
import dev.nextbest.ai.usage.Call;
import dev.nextbest.common.Ids;
import dev.nextbest.common.text.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The model's answer to one question: it speaks, calls tools, and speaks again. */
final class Turn {
    private static final int MAX_TOOL_STEPS = 5;
    private static final int MAX_CALLS_IN_A_STEP = 16;
    private static final int CALLS_AT_ONCE = 4;

    private final Call call;
    private final Question question;
    private final Toolbox toolbox;
    private final List<ChatMessage> messages;
    private final String messageId = Ids.next().toString();
    private final Set<String> callIds = new HashSet<>();

    // A cancellation reads these two from another thread.
    @SuppressWarnings("JdkObsolete")
    private final StringBuffer text = new StringBuffer();

    private final List<Said.ToolInvocation> invocations = new CopyOnWriteArrayList<>();

    private FinishReason reason = FinishReason.STOP;

    Turn(Call call, Question question, Toolbox toolbox, List<Said> conversation) {
        this.call = call;
        this.question = question;
        this.toolbox = toolbox;
        this.messages = new ArrayList<>(Recollection.of(conversation, question.system(), call.governance()));
        conversation.forEach(said -> said.toolInvocations().forEach(earlier -> callIds.add(earlier.toolCallId())));
    }

    /** Fails if the step is refused. After the last step with tools, the model gets one more to sum up. */
    Mono<Flux<Generated>> prepare(int step) {
        List<Prompt.FunctionTool> tools = toolbox.offered().stream()
                .map(tool -> new Prompt.FunctionTool(
                        tool.name(),
                        tool.description() + (tool.changes() ? " Only proposes it, for the user to confirm." : ""),
                        tool.inputSchema(),
                        null))
                .toList();
        return call.prepare(new Prompt(
                question.system(),
                List.copyOf(messages),
                tools,
                step < MAX_TOOL_STEPS ? Prompt.ToolUse.FREE : Prompt.ToolUse.NONE,
                question.sampling()));
    }

    Flux<TurnEvent> run(Flux<Generated> firstStep, ToolRunner runner) {
        return step(0, firstStep, runner)
                .startWith(List.of(new TurnEvent.Started(runner.conversationId(), messageId, call.model())));
    }

    /** As far as it has got; empty if that is nowhere. */
    Optional<Said> answer(Instant now) {
        return text.isEmpty() && invocations.isEmpty()
                ? Optional.empty()
                : Optional.of(new Said(
                        messageId, Said.Speaker.ASSISTANT, text.toString().strip(), List.copyOf(invocations), now));
    }

    TurnEvent.Finished finished() {
        return new TurnEvent.Finished(
                reason,
                call.tokens(),
                List.of(),
                invocations.stream()
                        .flatMap(done -> done.result().path("proposalId").stringValueOpt().stream())
                        .toList());
    }

    private Flux<TurnEvent> step(int number, Flux<Generated> generation, ToolRunner runner) {
        return generation
                .concatMap(part -> part instanceof Generated.Whole whole
                        ? finishStep(number, whole, runner)
                        : speak(((Generated.Words) part).text()))
                .startWith(List.of(new TurnEvent.StepStarted()));
    }

    private Flux<TurnEvent> speak(String words) {
        text.append(words);
        return Flux.just(new TurnEvent.Spoke(words));
    }

    /** It goes by the calls that are there, since some providers end a step that has them with "stop". */
    private Flux<TurnEvent> finishStep(int number, Generated.Whole whole, ToolRunner runner) {
        if (whole.toolCalls().isEmpty() || number == MAX_TOOL_STEPS) {
            reason = whole.toolCalls().isEmpty() ? whole.reason() : FinishReason.TOOL_EXECUTION;
            return Flux.just(new TurnEvent.StepFinished());
        }
        List<TurnEvent.ToolCalled> calls = whole.toolCalls().stream()
                .limit(MAX_CALLS_IN_A_STEP)
                .map(this::called)
                .toList();
        Flux<TurnEvent> answers = Flux.fromIterable(calls)
                .flatMapSequential(one -> runner.run(one, number), CALLS_AT_ONCE)
                .doOnNext(invocations::add)
                .map(TurnEvent.ToolAnswered::new);
        Flux<TurnEvent> next = Mono.fromRunnable(() -> remember(number, whole))
                .subscribeOn(Schedulers.boundedElastic())
                .then(Mono.defer(() -> prepare(number + 1)))
                .flatMapMany(generation -> step(number + 1, generation, runner));
        return Flux.concat(Flux.<TurnEvent>fromIterable(calls), answers, Flux.just(new TurnEvent.StepFinished()), next);
    }

    /** Some providers number their calls anew in each step, and clients tell them apart by id. */
    private TurnEvent.ToolCalled called(ToolExecutionRequest request) {
        return new TurnEvent.ToolCalled(
                callIds.add(request.id()) ? request.id() : "call_" + Ids.next(),
                Text.shorten(request.name(), 128),
                ToolRunner.argumentsOf(request));
    }

    private void remember(int step, Generated.Whole whole) {
        List<Said.ToolInvocation> made =
                invocations.stream().filter(one -> one.step() == step).toList();
        messages.add(whole.message().toBuilder()
                .toolExecutionRequests(made.stream().map(Recollection::request).toList())
                .build());
        made.forEach(one -> messages.add(Recollection.result(one, call.governance())));
        if (!whole.text().isEmpty()) {
            text.append("\n\n");
        }
    }
}
