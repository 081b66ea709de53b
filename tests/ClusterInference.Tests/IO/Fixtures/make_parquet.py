"""Writes the files under writers/ and folders/. Run from this folder, with pyarrow, duckdb, polars, pandas and fastparquet."""
import datetime as dt
import pathlib
import shutil
import uuid
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

for folder in ("writers", "folders"):
    shutil.rmtree(folder, ignore_errors=True)
    pathlib.Path(folder).mkdir()

# One table in many forms. ParquetWriterTests states the same rules for its values.
ROWS = range(200)
CITIES = ["São Paulo", "São Luís", "Sãp", "Zürich", "Zürichberg", "東京", "東北"]


def column(rule, kind):
    return pa.array([None if i % 11 == 3 else rule(i) for i in ROWS], kind)


table = pa.table({
    "flag": column(lambda i: i % 3 == 0, pa.bool_()),
    "tiny": column(lambda i: i - 100, pa.int8()),
    "spread": column(lambda i: i * 1103515245 % 4000000000 - 2000000000, pa.int32()),
    "unsigned": column(lambda i: 4000000000 + i, pa.uint32()),
    "long": column(lambda i: (i - 50) * 10**12, pa.int64()),
    "id": column(lambda i: 2**53 + i, pa.int64()),
    "single": column(lambda i: i % 10 / 10, pa.float32()),
    "double": column(lambda i: i / 8, pa.float64()),
    "money": column(lambda i: Decimal(i - 100) / 100, pa.decimal128(9, 2)),
    "fine": column(lambda i: Decimal(110 + i % 7) / 100, pa.decimal128(38, 30)),
    "city": column(lambda i: CITIES[i % 7], pa.string()),
    "day": column(lambda i: dt.date(1969, 12, 1) + dt.timedelta(days=i), pa.date32()),
    "moment": column(lambda i: dt.datetime(1969, 12, 31) + dt.timedelta(seconds=1001 * i), pa.timestamp("us")),
}).append_column(pa.field("required", pa.int32(), nullable=False), pa.array(ROWS, pa.int32()))


def arrow(name, **options):
    pq.write_table(table, f"writers/arrow_{name}.parquet", store_schema=False, write_statistics=False, **options)


whole = ["tiny", "spread", "unsigned", "long", "id", "day", "moment", "required"]
delta = {name: "DELTA_BINARY_PACKED" for name in whole} | {name: "DELTA_BYTE_ARRAY" for name in ["city", "money", "fine"]}
split = {name: "BYTE_STREAM_SPLIT" for name in whole + ["single", "double", "money", "fine"]} | {"city": "DELTA_LENGTH_BYTE_ARRAY"}
arrow("v1_plain_none", use_dictionary=False, compression="none", write_page_checksum=True)
arrow("v1_dictionary_snappy", compression="snappy", row_group_size=128)
arrow("v1_delta_brotli", use_dictionary=False, column_encoding=delta, compression="brotli")
arrow("v1_int96_gzip", use_deprecated_int96_timestamps=True, store_decimal_as_integer=True, compression="gzip")
arrow("v2_dictionary_lz4", data_page_version="2.0", compression="lz4", write_page_checksum=True)
arrow("v2_delta_zstd", data_page_version="2.0", use_dictionary=False, column_encoding=delta | {"flag": "RLE"}, compression="zstd",
      data_page_size=1, write_batch_size=70)
arrow("v2_split_gzip", data_page_version="2.0", use_dictionary=False, column_encoding=split, compression="gzip")
duckdb.sql("COPY (FROM \"table\") TO 'writers/duckdb_v1_lz4.parquet' (COMPRESSION lz4_raw)")
duckdb.sql("COPY (FROM \"table\") TO 'writers/duckdb_v2_brotli.parquet' (COMPRESSION brotli, PARQUET_VERSION v2)")
pl.from_arrow(table).write_parquet("writers/polars_zstd.parquet")

# fastparquet has no decimals or days, so those are doubles and timestamps.
nullable = {pa.bool_(): "boolean", pa.int8(): "Int8", pa.int32(): "Int32", pa.uint32(): "UInt32", pa.int64(): "Int64"}
frame = table.to_pandas(types_mapper=lambda kind: pd.api.types.pandas_dtype(nullable[kind]) if kind in nullable else None,
                        date_as_object=False)
frame = frame.astype({"money": float, "fine": float, "city": object})
frame.to_parquet("writers/fastparquet_gzip.parquet", engine="fastparquet", compression="gzip")

# Rarer types, in three rows of which the second is null.
def three(first, last, kind):
    return pa.array([first, None, last], kind)


pq.write_table(pa.table({
    "half": pa.array(np.array([0.3, 0, -2.5], np.float16), mask=np.array([False, True, False])),
    "vast": three(Decimal("1." + "1" * 60), Decimal("-0.07"), pa.decimal256(76, 60)),
    "decimal_id": three(Decimal(10**30 + 1), Decimal(10**15), pa.decimal128(38, 2)),
    "nothing": pa.nulls(3),
    "code": three(b"CA", b"TX", pa.binary(2)),
    "latin": three("Doña".encode("latin-1"), b"Ana", pa.binary()),
    "blob": three(b"\x01\x00", b"\x02\x00", pa.binary()),
    "uuid": three(uuid.UUID(int=1).bytes, uuid.UUID(int=2**127).bytes, pa.binary(16)).cast(pa.uuid()),
    "json": three('{"a":1}', "[]", pa.string()).cast(pa.json_()),
    "zoned": three(0, 86_400_000, pa.timestamp("ms", "Asia/Tokyo")),
    "far": three(0, 3_000_000, pa.date32()),
    "map": three([("a", 1)], [], pa.map_(pa.string(), pa.int8())),
    "año.fiscal": three(1, 2, pa.int16()),
}), "writers/types_arrow.parquet", store_schema=False)
pl.DataFrame({
    "wide": pl.Series([65, None, 66], dtype=pl.Int128),
    "level": pl.Series(["b", None, "a"], dtype=pl.Enum(["a", "b"])),
}).write_parquet("writers/types_polars.parquet")
duckdb.sql("""COPY (SELECT 1 AS one, 'infinity'::DATE AS day, 'infinity'::TIMESTAMP AS moment, '-infinity'::TIMESTAMP_NS AS nanos)
              TO 'writers/types_duckdb.parquet'""")

# The same four rows, partitioned by each writer.
keyed = pa.table({
    "row": [0, 1, 2, 3],
    "place": ["São Paulo", "a/b=c 5%+", None, "NA"],
    "day": [dt.date(2020, 1, 31), dt.date(2020, 2, 29), dt.date(2020, 1, 31), None],
    "dose": [0.5, -2.0, None, 10.0],
})
keys = ["place", "day", "dose"]
pq.write_to_dataset(keyed, "folders/arrow", partition_cols=keys, basename_template="part-{i}.parquet")
duckdb.sql("COPY keyed TO 'folders/duckdb' (FORMAT parquet, PARTITION_BY (place, day, dose))")
pl.from_arrow(keyed).write_parquet("folders/polars", partition_by=keys)

# Parts whose schemas drifted.
pathlib.Path("folders/drift").mkdir()
parts = {
    "a": {"x": pa.array([1, 2], pa.int32()), "dose": pa.array([0.3, 0.7], pa.float32()), "id": [1, 2], "mixed": [1, 2],
          "late": pa.array([None, None], pa.int32()), "nested": [1, 2]},
    "b": {"late": ["u"], "mixed": ["three"], "id": [2**53 + 1], "dose": [0.3], "x": [2.5], "added": [7], "nested": [[1]]},
    "empty": {"x": pa.array([], pa.string())},
}
for name, columns in parts.items():
    pq.write_table(pa.table(columns), f"folders/drift/{name}.parquet", store_schema=False)
