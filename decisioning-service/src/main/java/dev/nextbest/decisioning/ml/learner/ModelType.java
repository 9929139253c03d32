package dev.nextbest.decisioning.ml.learner;

/** The kinds of model. */
public enum ModelType {
    ADAPTIVE,
    SCORECARD,
    BAYESIAN,
    LOGISTIC_REGRESSION,
    THOMPSON_BANDIT,
    EPSILON_GREEDY,
    ONNX_IMPORTED,
    EXTERNAL_ENDPOINT;

    /** It was trained elsewhere. Only how well it predicts is kept track of. */
    public boolean isExternal() {
        return this == ONNX_IMPORTED || this == EXTERNAL_ENDPOINT;
    }

    public boolean canLearn() {
        return this != SCORECARD && !isExternal();
    }

    /** A bandit learns one rate for each offer, and ignores who the customer is. */
    public boolean isBandit() {
        return this == THOMPSON_BANDIT || this == EPSILON_GREEDY;
    }

    /** Whether it borrows between offers, corrects for position and tells creatives apart. */
    public boolean isRegression() {
        return this == ADAPTIVE || this == LOGISTIC_REGRESSION;
    }
}
