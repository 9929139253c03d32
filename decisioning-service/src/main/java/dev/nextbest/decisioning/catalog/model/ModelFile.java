package dev.nextbest.decisioning.catalog.model;

import dev.nextbest.decisioning.ml.onnx.inspection.OnnxSignature;
import java.util.UUID;

/**
 * An imported ONNX file. What inspection made of it is stored outside the catalog, under this id.
 *
 * @param bytes of the file as it was uploaded, as is {@code sha256}
 */
public record ModelFile(UUID id, String name, long bytes, String sha256, OnnxSignature signature) {}
