/** What a model remembers, when it is fitted anew, and how well it has predicted. Pure: time is passed in. */
package dev.nextbest.decisioning.learning;
