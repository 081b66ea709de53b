-- Writes the Parquet fixtures. Run from this folder: duckdb < make_parquet.sql
CREATE TABLE sample AS
SELECT * EXCLUDE (line) FROM (
  SELECT *, row_number() OVER () AS line
  FROM read_csv('../../../../samples/data/us_counties_1980.csv', types = {'fips': 'VARCHAR', 'state': 'VARCHAR'})
) WHERE line % 100 = 1;
COPY sample TO 'duckdb_snappy.parquet' (COMPRESSION snappy);
COPY sample TO 'duckdb_zstd.parquet' (COMPRESSION zstd);
COPY sample TO 'duckdb_v2.parquet' (COMPRESSION gzip, PARQUET_VERSION v2);

COPY (
  SELECT i % 7 AS rest, CASE WHEN i % 5 > 0 THEN i END AS gaps, CASE WHEN i % 3 > 0 THEN 'g' || i % 4 END AS word FROM range(5000) AS t(i)
) TO 'duckdb_groups.parquet' (ROW_GROUP_SIZE 2048, COMPRESSION zstd);

COPY (
  SELECT flag, tiny::TINYINT AS tiny, small::SMALLINT AS small, byte::UTINYINT AS byte, unsigned::UINTEGER AS unsigned,
    id::BIGINT AS id, huge::UBIGINT AS huge, single::FLOAT AS single, money::DECIMAL(9, 2) AS money, money::DECIMAL(18, 4) AS middle,
    money::DECIMAL(30, 10) AS wide, day::DATE AS day, moment::TIMESTAMP AS moment, moment::TIMESTAMP_MS AS millis,
    moment::TIMESTAMP_NS AS nanos, (moment || '+02')::TIMESTAMPTZ AS zoned, word, encode(word) AS bytes, digits,
    uuid::UUID AS uuid, [1, 2] AS list, {'a': 1} AS record, TIME '12:30:00' AS clock, INTERVAL 1 DAY AS span
  FROM (VALUES
    (true, -128, -300, 255, 4000000000, 9007199254740993, 18446744073709551615, 0.1, -12.34, '1959-12-31', '2024-02-29 13:45:11', 'Doña Ana', '1.5', '00112233-4455-6677-8899-aabbccddeeff'),
    (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
    (false, 5, 6, 7, 8, 9007199254740992, 1, -2.5, 0.07, '2024-02-29', '1969-12-31 23:00:00', 'NA', '2.5', NULL)
  ) AS t(flag, tiny, small, byte, unsigned, id, huge, single, money, day, moment, word, digits, uuid)
) TO 'duckdb_types.parquet';

-- Version 2's delta encoding, with differences that need 33 bits, and decimals that are too long for .NET's own type.
COPY (
  SELECT i::INTEGER AS plain, (i * 1103515245 % 2400000000 - 1200000000)::INTEGER AS spread, DATE '2000-01-01' + i::INTEGER AS day,
    0.1::DECIMAL(38, 30) AS fine, (10000000000000000 * i)::DECIMAL(28, 1) + 0.5 AS vast
  FROM range(300) AS t(i)
) TO 'duckdb_delta.parquet' (PARQUET_VERSION v2, COMPRESSION zstd);
