/** Models that are trained elsewhere: the stored ONNX files with their loaded sessions, and the calls to endpoints. */
package dev.nextbest.decisioning.state.model;
