package dev.nextbest.ai.tool;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Caller;
import dev.nextbest.common.identity.Requires;
import dev.nextbest.common.json.RecordField;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Map;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

@RestController
@Tag(name = "AI")
class IntelligenceController {

    record ToolCall(@NotBlank @Size(max = 255) String tool, ObjectNode params) {}

    /** @param parameters their names; those in {@code required} have no default */
    record ToolDescription(String name, String description, List<String> parameters, List<String> required) {

        static ToolDescription of(Tool tool) {
            Map<String, RecordField> fields = RecordField.allOf(tool.parameters());
            return new ToolDescription(
                    tool.name(),
                    tool.description(),
                    List.copyOf(fields.keySet()),
                    fields.values().stream()
                            .filter(field -> !field.nullable() && field.defaultValue() == null)
                            .map(RecordField::name)
                            .toList());
        }
    }

    record ToolList(List<ToolDescription> tools) {}

    private final Tools tools;

    IntelligenceController(Tools tools) {
        this.tools = tools;
    }

    @PostMapping("/api/v1/ai/intelligence")
    @Requires(Access.VIEWER)
    @Operation(
            summary = "Run a read-only diagnostic",
            description = "It needs no language model. The reply is the tool's own result.")
    Mono<JsonNode> run(Caller caller, @RequestBody ToolCall call) {
        return tools.call(caller, call.tool(), call.params());
    }

    @GetMapping("/api/v1/ai/tools")
    @Requires(Access.VIEWER)
    @Operation(summary = "List the tools and their parameters")
    ToolList list() {
        return new ToolList(tools.all().stream().map(ToolDescription::of).toList());
    }
}
