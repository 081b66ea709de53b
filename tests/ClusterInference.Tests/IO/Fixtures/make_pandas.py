"""Writes the pandas_*.dta and *.xlsx fixtures. Run from this folder: python3 make_pandas.py"""
import datetime
import pathlib

import numpy as np
import openpyxl
import pandas as pd
import pandas.io.stata

counties = pd.read_csv("../../../../samples/data/us_counties_1980.csv", dtype={"fips": str, "state": str}, float_precision="round_trip")
counties = counties.iloc[::100].reset_index(drop=True)
n = len(counties)
stamp = datetime.datetime(2024, 1, 1)


def cycle(values, dtype):
    return np.resize(np.array(values, dtype=dtype), n)


table = counties.assign(
    tiny=cycle([-127, 100, 99], "int8"),
    small=cycle([-32767, 32740, 32739], "int16"),
    large=cycle([-2147483647, 2147483620, 2147483619], "int32"),
    single=cycle([0.1, -2.5, np.nan], "float32"),
    region=pd.Categorical(cycle(["North", "Süd"], object)),
    day=pd.date_range("1959-12-31", periods=n),
    moment=pd.date_range("2024-02-29 13:45:10", periods=n, freq="s"),
    note=cycle(["Doña Ana", "", "plain"], object),
)

StrLWriter = pd.io.stata.StataStrLWriter


class BigEndianStrLWriter(StrLWriter):
    """pandas 1.5 ignores the byte order in long strings. The format puts the variable first, then the observation."""

    def __init__(self, data, columns, version):
        super().__init__(data, columns, version=version, byteorder="big")
        self.observation_bytes = {117: 4, 118: 6, 119: 5}[version]

    def _convert_key(self, key):
        return (key[0] << 8 * self.observation_bytes) + key[1]


for version in (114, 117, 118, 119):
    for order, suffix in (("little", ""), ("big", "_big")):
        path = pathlib.Path(f"pandas_{version}{suffix}.dta")
        long = {"convert_strl": ["note"]} if version > 114 else {}
        pd.io.stata.StataStrLWriter = BigEndianStrLWriter if order == "big" else StrLWriter
        table.to_stata(path, version=version, byteorder=order, write_index=False, time_stamp=stamp,
                       convert_dates={"day": "td", "moment": "tc"}, **long)

        # pandas cannot write missing integers, so every third row gets ., .a and .z in its three integer types.
        def integers(tiny, small, large):
            return tiny.to_bytes(1, order) + small.to_bytes(2, order) + large.to_bytes(4, order)

        path.write_bytes(path.read_bytes().replace(integers(99, 32739, 2147483619), integers(101, 32742, 2147483647)))

counties.to_excel("pandas.xlsx", sheet_name="Counties")

book = openpyxl.Workbook()
book.active.title = "Cover"
book.active.append(["Turnout in 1980"])
sheet = book.create_sheet("Data")
for row in (
    [None, "A title"],
    [],
    [None, "id", "group", "x", "ratio", "day", "flag", "typed"],
    [None, 1001, "a", 1.234, 0.5, datetime.date(2024, 2, 1), True, "1,5"],
    [None, 1003, None, "#N/A", "#DIV/0!", datetime.datetime(2024, 2, 2, 6), False, 2.25],
    [None, 56045, "b", 1e20, 2, None, True, " 3 "],
    [],
    [None, "Made up for the tests"],
):
    sheet.append(row)
for row in (4, 5, 6):
    sheet.cell(row, 2).number_format = "00000"
sheet.merge_cells("C4:C5")
book.save("untidy.xlsx")

book = openpyxl.Workbook()
book.active.title = "Edges"
for row in (["from", "to"], [1, "02"], ["02", 3]):
    book.active.append(row)
sheet = book.create_sheet("Distances")
for row in ([None, "a", "b"], ["a", 0, 1.234], ["b", 1.234, 0]):
    sheet.append(row)
book.save("two_sheets.xlsx")
