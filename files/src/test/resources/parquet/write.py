"""Writes the synthetic files in this folder. Run it here, with duckdb 1.5.6 and pyarrow 25.0.1."""

import datetime
import decimal

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq


def copy(name, query, options="COMPRESSION zstd"):
    duckdb.sql(f"COPY ({query}) TO '{name}.parquet' (FORMAT parquet, {options})")


copy("types", """
    SELECT 'Zoë' AS text, true AS flag, (-128)::TINYINT AS i8, (-2147483648)::INT AS i32,
        (-9223372036854775808)::BIGINT AS i64, 255::UTINYINT AS u8, 4294967295::UINTEGER AS u32,
        18446744073709551615::UBIGINT AS u64, 0.1::FLOAT AS single, 0.1::DOUBLE + 0.2::DOUBLE AS sum,
        34::DOUBLE AS whole, 2e23::DOUBLE AS large, 'NaN'::DOUBLE AS nan, 'inf'::FLOAT AS inf,
        12.50::DECIMAL(6, 2) AS d32, (-1234567890.123)::DECIMAL(18, 3) AS d64,
        (-12345678901234567890.12)::DECIMAL(38, 2) AS d128, DATE '1969-07-20' AS day, 'infinity'::DATE AS never,
        TIME '10:15:30.25' AS time, TIMESTAMP_MS '2024-03-25 10:15:30.123' AS millis,
        TIMESTAMP '1969-12-31 23:59:59.999999' AS micros, TIMESTAMP_NS '2024-03-25 10:15:30.123456789' AS nanos,
        TIMESTAMPTZ '2024-03-25 10:15:30+02' AS zoned, INTERVAL '14 months 3 days 90 seconds' AS span,
        'f47ac10b-58cc-4372-a567-0e02b2c3d479'::UUID AS uuid, '{"a": [1, 2]}'::JSON AS json,
        '\\xFF\\x00'::BLOB AS blob, 'b'::ENUM('a', 'b') AS choice, NULL AS nothing""")
copy("nested", """
    SELECT * FROM (VALUES
        ([1, NULL, 3], {'city': 'Oslo', 'tags': ['a', '']}, MAP {'x': 1.5}, [{'type': 'card', 'open': true}], [[1], [], NULL, [2, 3]]),
        ([], {'city': NULL, 'tags': NULL}, MAP {}, [NULL, {'type': 'loan', 'open': NULL}], [[]]),
        (NULL, NULL, NULL, NULL, NULL)) t(list, struct, map, accounts, matrix)""", "COMPRESSION uncompressed")

ROWS = """
    SELECT 'c' || i AS id, (i * i - 500)::INT AS square, i * 10000000000 AS big, i / 4 AS quarter, i % 3 = 0 AS third,
        CASE WHEN i % 5 > 0 THEN 'group ' || i % 4 END AS label, range(i % 3) AS list FROM range(300) t(i)"""
for codec in ["uncompressed", "snappy", "gzip", "zstd", "lz4_raw"]:
    copy(f"rows-{codec}", ROWS, f"COMPRESSION {codec}")
copy("rows-v2", ROWS, "COMPRESSION snappy, PARQUET_VERSION v2")
rows = duckdb.sql(ROWS).to_arrow_table()
pq.write_table(rows, "rows-arrow.parquet", row_group_size=170, data_page_size=300, write_batch_size=50,
               dictionary_pagesize_limit=300, write_page_checksum=True, store_schema=False)
pq.write_table(rows, "rows-arrow-v2.parquet", data_page_version="2.0", use_dictionary=False, store_schema=False,
               data_page_size=300, write_batch_size=140,
               column_encoding={"id": "DELTA_BYTE_ARRAY", "square": "DELTA_BINARY_PACKED", "big": "BYTE_STREAM_SPLIT",
                                "third": "RLE", "label": "DELTA_LENGTH_BYTE_ARRAY"})
pq.write_table(pa.table({
    "int96": pa.array([datetime.datetime(2024, 3, 25, 10, 15, 30, 123456)]),
    "time": pa.array([datetime.time(10, 15, 30)], pa.time32("ms")),
    "half": pa.array([-0.1]).cast(pa.float16()),
    "fixed": pa.array([decimal.Decimal("-1.50")]),
    "unmarked": pa.array([b"plain"]),
}), "arrow-types.parquet", use_deprecated_int96_timestamps=True, store_schema=False)

copy("brotli", "SELECT 1 AS id", "COMPRESSION brotli")
copy("no-rows", "SELECT 1 AS id WHERE false")
copy("deep", "SELECT " + "[" * 20 + "1" + "]" * 20 + " AS deep")
copy("large-rows", """
    SELECT * FROM (VALUES (1, repeat('x', 20000000), []), (2, 'y', list_resize([0], 2000000, 0)), (3, 'z', [1])) t(id, text, list)""")
copy("repeated-text", "SELECT repeat('x', 2000000) AS text FROM range(600)",
     "COMPRESSION zstd, STRING_DICTIONARY_PAGE_SIZE_LIMIT 10000000")
