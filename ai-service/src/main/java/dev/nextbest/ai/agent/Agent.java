package dev.nextbest.ai.agent;

import dev.nextbest.ai.provider.ModelNames;
import dev.nextbest.common.catalog.CatalogEdit;
import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An assistant with instructions of its own, which other programs reach through its webhooks.
 *
 * @param systemInstructions without any, it has the assistant's
 * @param supportedModels the first is its default; without any, it has the tenant's
 * @param route picks its tools, as a page does in the chat
 * @param useTools false suits a small model, or one that only sums up text
 */
@Spec.Named("agent")
public record Agent(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Default("") @Size(max = 2000) String description,
        @Default("") @Size(max = 50_000) String systemInstructions,
        @Default("[]") @Size(max = 50) List<String> supportedModels,
        @Default("/") @Size(max = 255) String route,
        @Default("true") boolean useTools)
        implements Spec {
    @Override
    public Optional<UniqueKey> uniqueKey() {
        return Optional.empty();
    }

    @Override
    public void checkSave(@Nullable Spec before, CatalogEdit edit) {
        supportedModels.forEach(model -> ModelNames.check("supportedModels", model));
    }
}
