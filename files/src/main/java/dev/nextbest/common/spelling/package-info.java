/** Reads numbers, dates and missing values as people and spreadsheets spell them. Pure Java. */
package dev.nextbest.common.spelling;
