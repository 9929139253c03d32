/** What the public Kafka topics share: reading a record, and keeping and replaying the refused ones. */
package dev.nextbest.interaction.intake;
