/** Decides for requests that come with a browser key. */
package dev.nextbest.decisioning.serving.browser;
