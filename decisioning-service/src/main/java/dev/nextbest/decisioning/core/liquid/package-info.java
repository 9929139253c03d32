/**
 * Liquid templates, with the results of liquidjs and within counted limits. liqp parses the expressions. Its renderer is
 * not used: it cannot tell a template's text from a value in what it returns, and its nodes keep state between renders.
 */
package dev.nextbest.decisioning.core.liquid;
