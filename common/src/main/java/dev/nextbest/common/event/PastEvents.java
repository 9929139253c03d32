package dev.nextbest.common.event;

import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** How decisioning reads past events from the interaction service, for a metric's backfill. */
public final class PastEvents {
    public static final String BEGIN_PATH = "/internal/past-events/begin";
    public static final String PAGE_PATH = "/internal/past-events/page";
    public static final String WARNINGS_PATH = "/internal/past-events/warnings";

    /**
     * @param revision the metric's; see {@link CustomerEvent}
     * @param from the time of the first event that is wanted
     * @param afterId of the events at just that time, only those with a later id are wanted
     */
    public record Wanted(String eventType, long revision, Instant from, UUID afterId) {
        public Wanted after(CustomerEvent last) {
            return new Wanted(eventType, revision, last.timestamp(), last.id());
        }
    }

    /** The answer at {@link #BEGIN_PATH}. From then on, new events have the wanted revision or a later one. */
    public record Begun(long events) {}

    /** In the order of time and id. The end is an empty page. */
    public record EventPage(List<CustomerEvent> events) {}

    /** What a metric or a goal reads of events, to be held against those that were seen. */
    public record Usage(String eventType, boolean acceptsBrowserEvents, List<String> properties) {}

    /** What is doubtful about a {@link Usage}. */
    public record Doubts(List<String> warnings) {}

    private PastEvents() {}
}
