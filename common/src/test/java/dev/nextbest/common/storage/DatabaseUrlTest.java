package dev.nextbest.common.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nextbest.common.SettingException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DatabaseUrlTest {
    @Test
    void readsWhatPsqlAndJdbcRead() {
        assertThat(DatabaseUrl.parse("postgres://me:p%40ss+w:rd@db.example/next?sslmode=require"))
                .isEqualTo(
                        new DatabaseUrl("db.example", 5432, "next", "me", "p@ss+w:rd", Map.of("sslmode", "require")));
        assertThat(DatabaseUrl.parse("jdbc:postgresql://db:6543/next?user=me&password=secret"))
                .isEqualTo(new DatabaseUrl("db", 6543, "next", "me", "secret", Map.of()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "mysql://me:hunter2@db/x",
                "postgresql://me:hunter2@db",
                "postgresql://me:hunter2 @db/x",
                "postgresql://me:hunter2@db/x?colour=red"
            })
    void refusesWithoutShowingThePassword(String url) {
        assertThatThrownBy(() -> DatabaseUrl.parse(url))
                .isInstanceOf(SettingException.class)
                .hasMessageContaining("NEXTBEST_DATABASE_URL")
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }
}
