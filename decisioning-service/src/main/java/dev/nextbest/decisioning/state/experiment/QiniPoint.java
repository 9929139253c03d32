package dev.nextbest.decisioning.state.experiment;

import java.util.ArrayList;
import java.util.List;

/**
 * What the flow added among the customers for whom it predicted the most.
 *
 * @param share of all customers, from the highest prediction down
 * @param addedResponders the treated ones who reached the goal, less as many as would have at the control group's rate
 */
record QiniPoint(double share, double addedResponders, double addedRevenue) {
    record Part(long customers, long responders, double value) {
        static final Part NONE = new Part(0, 0, 0);

        Part plus(Part more) {
            return new Part(customers + more.customers, responders + more.responders, value + more.value);
        }
    }

    /** Customers with like predictions. */
    record Quantile(Part treated, Part control) {
        long customers() {
            return treated.customers() + control.customers();
        }
    }

    /** From the origin on. There is no point until both groups have a customer. */
    static List<QiniPoint> curve(List<Quantile> highestFirst) {
        double all =
                (double) highestFirst.stream().mapToLong(Quantile::customers).sum();
        List<QiniPoint> points = new ArrayList<>(List.of(new QiniPoint(0, 0, 0)));
        Part treated = Part.NONE;
        Part control = Part.NONE;
        for (Quantile quantile : highestFirst) {
            treated = treated.plus(quantile.treated());
            control = control.plus(quantile.control());
            if (treated.customers() > 0 && control.customers() > 0) {
                double scale = (double) treated.customers() / control.customers();
                points.add(new QiniPoint(
                        (treated.customers() + control.customers()) / all,
                        treated.responders() - control.responders() * scale,
                        treated.value() - control.value() * scale));
            }
        }
        return points;
    }
}
