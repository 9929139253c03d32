package dev.nextbest.decisioning.ml.value;

/**
 * What one conversion of an offer is worth.
 *
 * @param deviation the uncertainty about the logarithm of {@code amount} times {@code conversionShare}
 * @param conversionShare of its successes; the rest are clicks and the like, which earn nothing
 * @param reported how many conversion values it rests on
 */
public record ValueEstimate(double amount, double deviation, double conversionShare, int reported) {
    public static ValueEstimate fixed(double amount) {
        return new ValueEstimate(amount, 0, 1, 0);
    }

    public ValueEstimate times(double factor) {
        return new ValueEstimate(amount * factor, deviation, conversionShare, reported);
    }
}
