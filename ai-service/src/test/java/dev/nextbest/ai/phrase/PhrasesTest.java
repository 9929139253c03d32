package dev.nextbest.ai.phrase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.common.catalog.Ref;
import dev.nextbest.common.json.Json;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PhrasesTest {
    private static final Vocabulary WORDS = new Vocabulary(
            List.of(
                    new Vocabulary.KnownField("age", "integer", List.of()),
                            new Vocabulary.KnownField("balance", "numeric", List.of()),
                    new Vocabulary.KnownField("loan", "boolean", List.of()),
                            new Vocabulary.KnownField("city", "varchar", List.of("Berlin", "a(b", ""))),
            List.of(new Ref("c", "Cards")),
            List.of(new Ref("o", "[")),
            List.of(),
            List.of());

    /** Whatever the words, it does not fail, and a word that it cannot know is never lost. */
    @Test
    void anUnknownWordIsAlwaysNamed() {
        List<String> pieces = List.of(
                ("over|25|under|$1,500.50|or older|and|or|not|exclude|show|cards|offers|to|customers|who|spent|in the last|90|days|haven't|converted|balance|loan|with|a|"
                                + "between|Berlin|city|is|per|week|3|times|segment|clicked|,|.|at least|-|+|1.000|İ|once|years old|hours")
                        .split("\\|", -1));
        Random random = new Random(1);
        for (int round = 0; round < 3000; round++) {
            List<String> words = random.ints(1 + random.nextInt(12), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.toList());
            words.add(random.nextInt(words.size() + 1), "zebra");
            String text = String.join(" ", words);
            assertThat(Json.write(Phrases.parse(text, WORDS))).as(text).containsIgnoringCase("zebra");
        }
    }
}
