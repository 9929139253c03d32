/** Admits the requests of browser keys: origins, customer tokens and the few routes that they reach. It also serves the SDK. */
package dev.nextbest.gateway.access.browser;
