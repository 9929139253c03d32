/**
 * Checks a tenant's ONNX file before native code sees it. The shape of every tensor is worked out for one row of input,
 * which bounds the time and the memory of a run, and whatever the runtime would use as an index is checked.
 */
package dev.nextbest.decisioning.ml.onnx.inspection;
