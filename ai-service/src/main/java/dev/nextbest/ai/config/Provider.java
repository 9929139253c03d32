package dev.nextbest.ai.config;

import dev.nextbest.common.SettingException;
import dev.nextbest.common.json.TypeMismatch;
import java.util.stream.Stream;

/** The language-model providers that can be configured. */
enum Provider {
    OPENAI,
    ANTHROPIC,
    GOOGLE,
    OLLAMA,
    LM_STUDIO;

    static Provider named(String name) {
        return Stream.of(values())
                .filter(provider -> provider.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new SettingException("AI_PROVIDER must be one of "
                        + String.join(", ", TypeMismatch.spellings(Provider.class)) + "."));
    }

    /** The others run on the user's own machines. */
    boolean needsKey() {
        return this != OLLAMA && this != LM_STUDIO;
    }
}
