package dev.nextbest.gateway.ratelimit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.RepetitionInfo;

class SlidingWindowTest {
    @RepeatedTest(20)
    void agreesWithAListOfAdmittedRequests(RepetitionInfo repetition) {
        Random random = new Random(repetition.getCurrentRepetition());
        int limit = 1 + random.nextInt(30);
        SlidingWindow window = new SlidingWindow(0, new Integer[0]);
        List<Long> admitted = new ArrayList<>();
        long second = 1_800_000_000;
        for (int request = 0; request < 2000; request++) {
            second += random.nextInt(100) == 0 ? random.nextInt(200) : random.nextInt(2);
            long now = second;
            admitted.removeIf(earlier -> earlier < now - 60);

            window = new SlidingWindow(window.newestSecond(), window.counts());
            int taken = window.admit(now, limit, 1 + random.nextInt(5));
            window.takeBack(now, Math.max(0, taken - 1));
            int wait = taken > 0 ? 0 : window.secondsUntilRoom(limit);

            assertThat(wait).isEqualTo(admitted.size() < limit ? 0 : (int) (admitted.get(0) + 61 - now));
            if (wait == 0) {
                admitted.add(now);
            }
        }
    }
}
