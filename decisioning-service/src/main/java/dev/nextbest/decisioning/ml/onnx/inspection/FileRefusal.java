package dev.nextbest.decisioning.ml.onnx.inspection;

import dev.nextbest.common.error.ApiException;
import java.util.Locale;

/** The 400 for a file that cannot be used. */
final class FileRefusal {
    private FileRefusal() {}

    static ApiException of(String reason) {
        return ApiException.badRequest("file: " + reason);
    }

    static ApiException overLimit(long limit, String what) {
        return of(String.format(Locale.ROOT, "the model is past the limit of %,d %s.", limit, what));
    }
}
