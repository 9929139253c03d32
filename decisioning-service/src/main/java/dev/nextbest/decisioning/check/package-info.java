/** What qualification rules and contact policies have in common. Pure Java. */
package dev.nextbest.decisioning.check;
