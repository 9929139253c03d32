/** What each customer has been shown and has done, and what each offer has used up. Pure Java. */
package dev.nextbest.decisioning.ledger;
