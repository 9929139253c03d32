package dev.nextbest.decisioning.ml.learner;

/** The kinds of model. */
public enum ModelType {
    ADAPTIVE,
    SCORECARD,
    BAYESIAN,
    LOGISTIC_REGRESSION,
    THOMPSON_BANDIT,
    EPSILON_GREEDY;

    /** A bandit learns one rate for each offer, and ignores who the customer is. */
    public boolean isBandit() {
        return this == THOMPSON_BANDIT || this == EPSILON_GREEDY;
    }

    /** Whether it borrows between offers, corrects for position and tells creatives apart. */
    public boolean isRegression() {
        return this == ADAPTIVE || this == LOGISTIC_REGRESSION;
    }
}
