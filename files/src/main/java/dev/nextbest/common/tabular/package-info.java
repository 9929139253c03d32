/**
 * Turns a saved file into a header and rows of cells, whatever its format, encoding and layout. It streams, and blocks:
 * call it from a worker thread.
 */
package dev.nextbest.common.tabular;
