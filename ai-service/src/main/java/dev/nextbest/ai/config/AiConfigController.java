package dev.nextbest.ai.config;

import dev.nextbest.common.identity.Access;
import dev.nextbest.common.identity.Requires;
import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.tags.Tag;
import org.springframework.core.env.Environment;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
@Tag(name = "AI")
class AiConfigController {
    /** @param configured false when the provider needs a key and has none */
    record ConfigStatus(boolean configured, Provider provider) {}

    private final ConfigStatus status;

    AiConfigController(Environment environment) {
        String name = environment.getProperty("ai.provider", "");
        Provider provider = name.isBlank() ? Provider.GOOGLE : Provider.named(name);
        boolean hasKey = !environment.getProperty("ai.api-key", "").isBlank();
        this.status = new ConfigStatus(hasKey || !provider.needsKey(), provider);
    }

    @GetMapping("/api/v1/ai/config-status")
    @Requires(Access.VIEWER)
    @Operation(summary = "Whether the AI provider has the credentials it needs")
    ConfigStatus status() {
        return status;
    }
}
