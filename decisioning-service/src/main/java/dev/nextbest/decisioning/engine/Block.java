package dev.nextbest.decisioning.engine;

import java.util.function.Supplier;

/** Why an offer is out. The sentence is written only if someone asks for it. */
record Block(Stage stage, Supplier<String> reason) {}
