package dev.nextbest.ai.governance;

import static java.util.Objects.requireNonNullElse;

import dev.nextbest.common.catalog.Spec;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.text.Text;
import jakarta.validation.Valid;
import jakarta.validation.constraints.Min;
import jakarta.validation.constraints.Size;
import java.util.Comparator;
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

    /** @param extensions that of the file's name, and that of what it really is */
    public void check(List<String> extensions, String mimeType, long bytes) {
        extensions.stream()
                .filter(extension -> names(blockedExtensions, extension)
                        || !(allowedExtensions.isEmpty() || names(allowedExtensions, extension)))
                .findFirst()
                .ifPresent(extension -> {
                    throw new ApiException(
                            415, "The upload_policy does not allow the extension %s.".formatted(Text.quote(extension)));
                });
        if (!allowedMimeTypes.isEmpty()
                && allowedMimeTypes.stream()
                        .noneMatch(allowed -> allowed.equalsIgnoreCase(mimeType)
                                || (allowed.endsWith("/*")
                                        && mimeType.startsWith(
                                                allowed.replace("*", "").replaceFirst("^/", ""))))) {
            throw new ApiException(415, "The upload_policy does not allow the type %s.".formatted(mimeType));
        }
        long most = maxFileSizeLimits.stream()
                .filter(limit -> mimeType.startsWith(limit.mimeTypePrefix()))
                .max(Comparator.comparing(limit -> limit.mimeTypePrefix().length()))
                .map(SizeLimit::maxBytes)
                .orElse(requireNonNullElse(maxFileSizeBytes, Long.MAX_VALUE));
        if (bytes > most) {
            throw ApiException.tooLarge("The upload_policy allows %d bytes for such a file.".formatted(most));
        }
    }

    private static boolean names(List<String> extensions, String extension) {
        return extensions.stream().anyMatch(listed -> Text.fold(listed).equals(Text.fold(extension)));
    }
}
