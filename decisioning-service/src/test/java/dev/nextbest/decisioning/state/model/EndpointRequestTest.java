package dev.nextbest.decisioning.state.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.json.Json;
import dev.nextbest.decisioning.ml.scoring.ScoringFailure;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointRequestTest {
    private final EndpointRequest request = new EndpointRequest(
            "c",
            null,
            Json.object(),
            Json.object(),
            List.of(
                    new EndpointRequest.EndpointCandidate("a", "Card", Json.object()),
                    new EndpointRequest.EndpointCandidate("b", "Loan", Json.object())));

    @Test
    void takesTheScoresOfItsCandidatesAndPassesOverTheRest() {
        assertThat(scores("{'took': 3, 'scores': [{'offerId': 'b', 'score': 1}, {'offerId': 'x', 'score': 7},"
                        + " {'offerId': 'a', 'score': 2.5e-1, 'why': []}]}"))
                .isEqualTo(Map.of("a", 0.25, "b", 1.0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"-0.1", "1.5", "1e999", "'0.5'", "null", "NaN", "{}", "0}, {'offerId': 'b', 'score': 0"})
    void failsOnAScoreThatIsNotOneProbability(String score) {
        assertThatThrownBy(() ->
                        scores("{'scores': [{'offerId': 'a', 'score': 0}, {'offerId': 'b', 'score': " + score + "}]}"))
                .isInstanceOf(ScoringFailure.class);
    }

    @Test
    void aDamagedReplyGivesProbabilitiesOrAFailure() {
        byte[] sound =
                "{\"scores\":[{\"offerId\":\"a\",\"score\":0.25},{\"offerId\":\"b\",\"score\":0.75}]}".getBytes(UTF_8);
        byte[] alphabet = "{}[]\",:-.e09ab\\\0".getBytes(UTF_8);
        Random random = new Random(7);
        int read = 0;
        for (int round = 0; round < 3000; round++) {
            byte[] reply = sound.clone();
            reply[random.nextInt(reply.length)] = alphabet[random.nextInt(alphabet.length)];
            try {
                assertThat(request.scoresIn(reply).values()).hasSize(2).allMatch(score -> score >= 0 && score <= 1);
                read++;
            } catch (ScoringFailure failure) {
                assertThat(failure).hasMessageStartingWith("The endpoint's");
            }
        }
        assertThat(read).isBetween(30, 1500);
    }

    private Map<String, Double> scores(String reply) {
        return request.scoresIn(reply.replace('\'', '"').getBytes(UTF_8));
    }
}
