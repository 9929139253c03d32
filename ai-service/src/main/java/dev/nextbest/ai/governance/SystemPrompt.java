package dev.nextbest.ai.governance;

import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.Size;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Text around every system prompt.
 *
 * @param prompt comes first, as {@code mandatoryPrefixPrompt} does
 */
@Spec.Named("system_prompt")
public record SystemPrompt(
        @Default("true") boolean enabled,
        @Default("") @Size(max = 20_000) String prompt,
        @Default("") @Size(max = 20_000) String mandatoryPrefixPrompt,
        @Default("") @Size(max = 20_000) String mandatorySuffixPrompt)
        implements Policy {
    String around(String system) {
        return Stream.of(prompt, mandatoryPrefixPrompt, system, mandatorySuffixPrompt)
                .filter(part -> !part.isBlank())
                .collect(Collectors.joining("\n\n"));
    }
}
