package dev.nextbest.decisioning.admin.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nextbest.common.catalog.Catalog;
import dev.nextbest.common.catalog.Status;
import dev.nextbest.common.error.ApiException;
import dev.nextbest.common.json.Binder;
import dev.nextbest.common.json.Default;
import dev.nextbest.common.json.Json;
import dev.nextbest.common.json.JsonInput;
import dev.nextbest.common.text.Text;
import dev.nextbest.decisioning.catalog.model.AlgorithmModel;
import dev.nextbest.decisioning.catalog.model.ModelFile;
import dev.nextbest.decisioning.catalog.model.ModelSet;
import dev.nextbest.decisioning.ml.learner.ModelType;
import dev.nextbest.decisioning.ml.onnx.inspection.OnnxInspector;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * The fields of an import's form, besides its file.
 *
 * @param key by default made from the name
 * @param featureDefaults an object by feature name, or a list in the order of the names
 */
record ModelImport(
        @NotBlank @Size(min = 1, max = 255) String name,
        @Nullable @Size(min = 1, max = 255) String key,
        @Default("") @Size(max = 10_000) String description,
        @Default("draft") Status status,
        @Size(min = 1, max = OnnxInspector.MAX_FEATURES) List<String> featureNames,
        @Default("{}") JsonNode featureDefaults,
        @Default("1") JsonNode positiveClass) {
    private static final int MAX_DERIVED_KEY = 200;

    /** An empty field counts as absent, as a browser's form sends it. */
    static ModelImport of(Map<String, String> form) {
        ObjectNode fields = Json.object();
        form.forEach(
                (name, text) -> fields.set(name, text.isBlank() ? Json.object().nullNode() : valueOf(name, text)));
        return Binder.bindInput(fields, ModelImport.class);
    }

    /** Throws a 400 for fields that no model can have. */
    AlgorithmModel toModel(ModelFile file, Catalog catalog) {
        ObjectNode fields = Json.object()
                .put("key", key == null ? freeKey(catalog) : key)
                .put("name", name)
                .put("description", description)
                .put("status", Text.lower(status))
                .put("modelType", Text.lower(ModelType.ONNX_IMPORTED));
        fields.set("file", Json.tree(file));
        fields.putObject("config")
                .set("featureNames", Json.MAPPER.valueToTree(featureNames))
                .set("featureDefaults", defaultsByName())
                .set("positiveClass", positiveClass);
        return Binder.bindInput(fields, AlgorithmModel.class);
    }

    private JsonNode defaultsByName() {
        if (featureDefaults.isObject()) {
            return featureDefaults;
        }
        if (!featureDefaults.isArray() || featureDefaults.size() != featureNames.size()) {
            throw ApiException.badRequest("featureDefaults must be a JSON object, or a list as long as featureNames.");
        }
        ObjectNode byName = Json.object();
        IntStream.range(0, featureNames.size()).forEach(i -> byName.set(featureNames.get(i), featureDefaults.get(i)));
        return byName;
    }

    private String freeKey(Catalog catalog) {
        String words = Text.snakeCase(name).replaceAll("^_+", "");
        String stem = words.isEmpty() ? "imported" : Text.shorten(words, MAX_DERIVED_KEY);
        ModelSet models = new ModelSet(catalog);
        return Stream.iterate(1, number -> number + 1)
                .map(number -> number == 1 ? stem : stem + "_" + number)
                .filter(candidate -> models.withKey(candidate).isEmpty())
                .findFirst()
                .orElseThrow();
    }

    private static JsonNode valueOf(String name, String text) {
        boolean isJson = name.equals("featureNames")
                || name.equals("featureDefaults")
                || (name.equals("positiveClass") && text.matches("-?(0|[1-9]\\d{0,17})|\".*\""));
        try {
            return isJson
                    ? JsonInput.parse(text.getBytes(UTF_8))
                    : Json.object().stringNode(text);
        } catch (ApiException malformed) {
            throw ApiException.badRequest(name + " is not valid JSON.");
        }
    }
}
