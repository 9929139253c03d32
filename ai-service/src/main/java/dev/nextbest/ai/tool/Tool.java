package dev.nextbest.ai.tool;

/**
 * One thing that a caller, or a model on their behalf, can ask of the platform.
 *
 * @param parameters the record that they bind to
 */
public record Tool(String name, Owner owner, Class<? extends Record> parameters, String description) {

    /** The service that has the data, and does the work. */
    public enum Owner {
        DECISIONING,
        INTERACTION
    }
}
