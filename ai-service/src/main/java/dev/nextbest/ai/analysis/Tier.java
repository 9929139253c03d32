package dev.nextbest.ai.analysis;

/** What answered. */
public enum Tier {
    LLM,
    ML_WORKER,
    HEURISTIC
}
