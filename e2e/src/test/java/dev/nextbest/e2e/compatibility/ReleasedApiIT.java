package dev.nextbest.e2e.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.e2e.support.OpenApiContract;
import dev.nextbest.e2e.support.Platform;
import dev.nextbest.e2e.support.ReleaseFixture;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** A program that was written against a release keeps working. */
class ReleasedApiIT {
    @ParameterizedTest
    @MethodSource("dev.nextbest.e2e.support.ReleaseFixture#ofReleases")
    void nothingOfItsOpenApiDocumentHasGone(ReleaseFixture release) throws IOException {
        assertThat(BreakingChanges.between(release.openApi(), OpenApiContract.openApiOf(Platform.credentials())))
                .isEmpty();
    }

    @Test
    void fieldsWithoutAnEffectOrWithOneLegalValueSaySo() {
        JsonNode schemas = OpenApiContract.openApiOf(Platform.credentials()).at("/components/schemas");

        assertThat(schemas.at("/BehavioralMetricDraft/properties/computeMode/description")
                        .asString())
                .startsWith("No effect.");
        assertThat(schemas.at("/CreativeDraft/properties/constraints/x-one-legal-value")
                        .asBoolean(false))
                .isTrue();
        assertThat(schemas.at("/QualificationRuleDraft/properties/ruleType/description")
                        .asString())
                .contains("recency_check {attribute*, maxDays*, onMissing: fail|pass}");
    }
}
