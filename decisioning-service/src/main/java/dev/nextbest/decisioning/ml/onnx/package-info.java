/** Scores with an imported ONNX model, on ONNX Runtime. Its native library is loaded when the first model is. */
package dev.nextbest.decisioning.ml.onnx;
