package dev.nextbest.ai.governance;

import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.json.Default;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Which documents may be uploaded. An empty list of what is allowed allows all.
 *
 * @param allowedMimeTypes "text/*" stands for all of text
 */
@Spec.Named("upload_policy")
public record UploadPolicy(
        @Default("true") boolean enabled,
        @Default("[]") @Size(max = 100) List<@Size(max = 32) String> allowedExtensions,
        @Default("[]") @Size(max = 100) List<@Size(max = 32) String> blockedExtensions,
        @Default("[]") @Size(max = 100) List<@Size(max = 255) String> allowedMimeTypes,
        @Nullable @Min(1) Long maxFileSizeBytes,
        @Default("[]") @Size(max = 100) List<@Valid SizeLimit> maxFileSizeLimits,
        @Nullable @Min(1) Long maxTotalVolumeBytesPerUser)
        implements Policy {
    public record SizeLimit(
            @Size(min = 1, max = 255) String mimeTypePrefix,
            @Min(1) long maxBytes) {}
}
