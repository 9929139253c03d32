/** Merges visitors into customers. */
package dev.nextbest.decisioning.admin.visitor;
