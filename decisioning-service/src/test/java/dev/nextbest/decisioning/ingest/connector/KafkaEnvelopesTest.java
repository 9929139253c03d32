package dev.nextbest.decisioning.ingest.connector;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nextbest.decisioning.Fixtures;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.node.ObjectNode;

class KafkaEnvelopesTest {
    private static List<ConnectorSource.SourceRow> rowsIn(String key, String value) {
        return KafkaEnvelopes.rowsIn("here", bytes(key), bytes(value));
    }

    private static byte[] bytes(String text) {
        return text == null ? null : text.replace('\'', '"').getBytes(UTF_8);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'before': null, 'after': {'a': 1}, 'source': {}, 'op': 'c'}                          | CAPTURED | {'a': 1}
            {'schema': null, 'payload': {'after': {'a': 1}, 'op': 'u'}}                           | CAPTURED | {'a': 1}
            {'after': {'a': 1, 'b': '__debezium_unavailable_value'}, 'op': 'u'}                   | CAPTURED | {'a': 1}
            {'after': '{\\'a\\': 1}', 'op': 'r'}                                                  | CAPTURED | {'a': 1}
            {'before': {'a': 1}, 'after': null, 'op': 'd'}                                        | DELETED  | {'a': 1}
            {'before': null, 'after': null, 'op': 't'}                                            | NOTICE   | {}
            {'a': 1, '__deleted': 'true'}                                                         | DELETED  | {'a': 1, '__deleted': 'true'}
            {'table': 't', 'op_type': 'D', 'before': {'a': 1}}                                    | DELETED  | {'a': 1}
            {'schema': {'type': 'struct'}, 'payload': {'a': 1}}                                   | PLAIN    | {'a': 1}
            {'database': 'd', 'table': 't', 'type': 'update', 'data': {'a': 1}, 'old': {'a': 0}}  | PLAIN    | {'a': 1}
            {'database': 'd', 'table': 't', 'type': 'DELETE', 'data': [{'a': 1}]}                 | DELETED  | {'a': 1}
            {'data': {'a': 1}, 'metadata': {'record-type': 'data', 'operation': 'load'}}          | PLAIN    | {'a': 1}
            {'specversion': '1.0', 'id': 'e', 'source': 's', 'data': {'a': 1}}                    | PLAIN    | {'a': 1}
            {'data': {'a': 1}, 'payload': 2, 'after': 3}                                          | PLAIN    | {'data': {'a': 1}, 'payload': 2, 'after': 3}
            {'source': 'web', 'after': 'lunch'}                                                   | PLAIN    | {'source': 'web', 'after': 'lunch'}
                                                                                                  | DELETED  | {}
            """)
    void findsTheRow(String value, ConnectorSource.RowKind kind, String fields) {
        assertThat(rowsIn("k", value)).singleElement().satisfies(row -> {
            assertThat(row.problem()).isNull();
            assertThat(row.kind()).isEqualTo(kind);
            assertThat(row.fields().toString()).isEqualTo(Fixtures.json(fields).toString());
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            {'customer_id':1}                                     | {'customer_id': 1}
            {'schema': {'type': 'struct'}, 'payload': {'id': 1}}  | {'id': 1}
            Struct{id=1}                                          | {'id': '1'}
            'C1'                                                  | 'C1'
            007                                                   | '007'
            """)
    void findsTheKey(String key, String read) {
        assertThat(rowsIn(key, "{}").get(0).key()).isEqualTo(Fixtures.json(read));
    }

    @Test
    void aSchemaSaysWhatNumbersAndBytesMean() {
        ObjectNode row = rowsIn(null, """
                {'schema': {'type': 'struct', 'fields': [{'field': 'after', 'type': 'struct', 'fields': [
                   {'field': 'born', 'name': 'io.debezium.time.Date'}, {'field': 'seen', 'name': 'io.debezium.time.MicroTimestamp'},
                   {'field': 'balance', 'name': 'org.apache.kafka.connect.data.Decimal', 'parameters': {'scale': '2'}}]}]},
                 'payload': {'op': 'c', 'after': {'born': 7305, 'seen': 1735689600000000, 'balance': 'MDk='}}}""").get(0).fields();

        assertThat(row)
                .hasToString("{\"born\":\"1990-01-01\",\"seen\":\"2025-01-01T00:00:00.000Z\",\"balance\":123.45}");
    }
}
