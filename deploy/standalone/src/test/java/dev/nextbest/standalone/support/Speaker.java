package dev.nextbest.standalone.support;

import static dev.nextbest.standalone.support.Api.json;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** Writes one streamed reply of a {@link ScriptedProvider}. A whole answer uses 10 tokens of input and 5 of output. */
public final class Speaker {
    private enum Protocol {
        OPENAI,
        ANTHROPIC,
        GOOGLE,
        OLLAMA
    }

    private final HttpExchange exchange;
    private final Protocol protocol;
    private int blocks;
    private boolean begun;

    Speaker(HttpExchange exchange) {
        String path = exchange.getRequestURI().getPath();
        this.exchange = exchange;
        this.protocol = Map.of(
                        "/messages",
                        Protocol.ANTHROPIC,
                        ":streamGenerateContent",
                        Protocol.GOOGLE,
                        "/api/chat",
                        Protocol.OLLAMA)
                .entrySet()
                .stream()
                .filter(known -> path.endsWith(known.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(Protocol.OPENAI);
    }

    public Speaker say(String text) throws IOException {
        return switch (protocol) {
            case OPENAI -> send("{'choices': [{'index': 0, 'delta': {'content': ?}}]}", text);
            case ANTHROPIC ->
                block(json("{'type': 'text', 'text': ''}"), json("{'type': 'text_delta', 'text': ?}", text));
            case GOOGLE -> send("{'candidates': [{'content': {'role': 'model', 'parts': [{'text': ?}]}}]}", text);
            case OLLAMA -> send("{'model': 'm', 'message': {'role': 'assistant', 'content': ?}, 'done': false}", text);
        };
    }

    /** In OpenAI's protocol it is as Ollama has been seen to speak it: every index is 0, and the step ends with "stop". */
    public Speaker call(String name, Object arguments) throws IOException {
        return switch (protocol) {
            case OPENAI ->
                send(
                        "{'choices': [{'index': 0, 'delta': {'tool_calls': [{'index': 0, 'id': ?, 'function': {'name': ?, 'arguments': ?}}]}}]}",
                        "call_" + blocks++,
                        name,
                        arguments.toString());
            case ANTHROPIC ->
                block(
                        json("{'type': 'tool_use', 'id': ?, 'name': ?, 'input': {}}", "toolu_" + blocks, name),
                        json("{'type': 'input_json_delta', 'partial_json': ?}", arguments.toString()));
            case GOOGLE ->
                send(
                        "{'candidates': [{'content': {'role': 'model', 'parts': [{'functionCall': {'name': ?, 'args': ?}, 'thoughtSignature': 'c2ln'}]}}]}",
                        name,
                        arguments);
            case OLLAMA ->
                send(
                        "{'model': 'm', 'message': {'role': 'assistant', 'content': '', 'tool_calls': [{'function': {'name': ?, 'arguments': ?}}]}, 'done': false}",
                        name,
                        arguments);
        };
    }

    public void end() throws IOException {
        switch (protocol) {
            case OPENAI -> endWith("{'prompt_tokens': 10, 'completion_tokens': 5, 'total_tokens': 15}");
            case ANTHROPIC ->
                send("{'type': 'message_delta', 'delta': {'stop_reason': 'end_turn'}, 'usage': {'output_tokens': 5}}")
                        .send("{'type': 'message_stop'}");
            case GOOGLE -> send("""
                    {'candidates': [{'content': {'role': 'model', 'parts': [{'text': ''}]}, 'finishReason': 'STOP'}],
                     'usageMetadata': {'promptTokenCount': 10, 'candidatesTokenCount': 5, 'totalTokenCount': 15}}""");
            case OLLAMA ->
                send(
                        "{'model': 'm', 'message': {'role': 'assistant', 'content': ''}, 'done': true, 'done_reason': 'stop', 'prompt_eval_count': 10, 'eval_count': 5}");
        }
    }

    public void endWith(String usage) throws IOException {
        send("{'choices': [{'index': 0, 'delta': {}, 'finish_reason': 'stop'}]}")
                .send("{'choices': [], 'usage': ?}", json(usage))
                .write("data: [DONE]\n\n");
    }

    public void refuse(int status, String message) throws IOException {
        exchange.getResponseHeaders().set("Location", "/elsewhere");
        exchange.sendResponseHeaders(status, 0);
        exchange.getResponseBody()
                .write(json("{'error': {'message': ?}}", message).toString().getBytes(UTF_8));
    }

    public Speaker send(String template, Object... values) throws IOException {
        JsonNode event = json(template, values);
        return write(
                switch (protocol) {
                    case OLLAMA -> event + "\n";
                    case ANTHROPIC -> "event: " + event.path("type").asString() + "\ndata: " + event + "\n\n";
                    case OPENAI, GOOGLE -> "data: " + event + "\n\n";
                });
    }

    public Speaker write(String text) throws IOException {
        if (!begun) {
            begun = true;
            exchange.sendResponseHeaders(200, 0);
        }
        exchange.getResponseBody().write(text.getBytes(UTF_8));
        exchange.getResponseBody().flush();
        return this;
    }

    private Speaker block(JsonNode start, JsonNode delta) throws IOException {
        if (!begun) {
            send(
                    "{'type': 'message_start', 'message': {'id': 'm', 'role': 'assistant', 'content': [], 'usage': {'input_tokens': 10, 'output_tokens': 1}}}");
        }
        int index = blocks++;
        return send("{'type': 'content_block_start', 'index': ?, 'content_block': ?}", index, start)
                .send("{'type': 'content_block_delta', 'index': ?, 'delta': ?}", index, delta)
                .send("{'type': 'content_block_stop', 'index': ?}", index);
    }
}
