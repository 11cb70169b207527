"""Writing a table in each format that is read."""

import csv
import struct

import numpy as np
import pandas as pd
import pyreadstat

R_NA = -(2**31)
R_NULL = struct.pack(">i", 254)


def r_vector(values, kind=None, **attributes):
    """An R vector as `serialize` writes it. Its elements and attributes may be written already.

    `kind` is R's number for the type: 13 for integers, 14 floats, 16 text and 19 lists.
    """
    values = list(values)
    kind = kind or {str: 16, bytes: 19, int: 13}.get(type(values[0]), 14)
    write = {
        13: lambda value: struct.pack(">i", value),
        14: lambda value: value if isinstance(value, bytes) else struct.pack(">d", value),
        16: _r_text,
        19: bytes,
    }[kind]
    head = struct.pack(">ii", kind | (512 if attributes else 0), len(values))
    named = {name.rstrip("_").replace("row_", "row."): v for name, v in attributes.items()}
    return head + b"".join(map(write, values)) + (_r_pairs(named) if named else b"")


def r_frame(columns, rows):
    """`columns` are pairs of a name and a written vector."""
    names, vectors = zip(*columns, strict=True)
    return r_vector(vectors, names=names, class_=["data.frame"], row_names=[R_NA, -rows])


def r_table(frame):
    def vector(column):
        if column.dtype.kind in "iuf":
            return r_vector(column.astype(float), 14)
        return r_vector([None if pd.isna(cell) else str(cell) for cell in column], 16)

    return r_frame([(str(name), vector(column)) for name, column in frame.items()], len(frame))


def write_rds(path, written):
    path.write_bytes(b"X\n" + struct.pack(">iii", 2, 0x40300, 0x20300) + written)


def write_rdata(path, **objects):
    write_rds(path, _r_pairs(objects))
    path.write_bytes(b"RDX2\n" + path.read_bytes())


def write_workbook(path, **sheets):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False)


def write_r_text(path, frame):
    """As R's write.table does: with quotes and spaces, and no heading above the rows' names."""
    named = frame.set_axis([str(number) for number in range(1, len(frame) + 1)])
    named.to_csv(path, sep=" ", na_rep="NA", index_label=False, quoting=csv.QUOTE_NONNUMERIC)


def write_encoded_stata(path, frame):
    """As after Stata's `encode`: each column of text has codes of its own."""
    texts = [name for name in frame if frame[name].dtype.kind not in "iuf"]
    encoded = frame.assign(**{name: frame[name].replace("", np.nan) for name in texts})
    encoded.astype(dict.fromkeys(texts, "category")).to_stata(path, write_index=False, version=118)


WRITERS = {
    "plain.csv": lambda path, frame: frame.to_csv(path, index=False),
    "european.csv": lambda path, frame: frame.to_csv(
        path, index=False, sep=";", decimal=",", encoding="utf-16"
    ),
    "from_r.txt": write_r_text,
    "plain.dta": lambda path, frame: frame.to_stata(path, write_index=False, version=118),
    "encoded.dta": write_encoded_stata,
    "plain.sav": lambda path, frame: pyreadstat.write_sav(frame, path),
    "plain.parquet": lambda path, frame: frame.to_parquet(path),
    "plain.xlsx": lambda path, frame: write_workbook(path, data=frame),
    "plain.rds": lambda path, frame: write_rds(path, r_table(frame)),
    "plain.rdata": lambda path, frame: write_rdata(path, x=r_vector([1]), data=r_table(frame)),
}


def _r_text(text):
    """With no mark of its encoding, as older versions of R leave it."""
    if text is None:
        return struct.pack(">ii", 9, -1)
    return struct.pack(">ii", 9, len(text.encode())) + text.encode()


def _r_pairs(named):
    pairs = (
        struct.pack(">ii", 2 | 1024, 1)
        + _r_text(name)
        + (value if isinstance(value, bytes) else r_vector(value))
        for name, value in named.items()
    )
    return b"".join(pairs) + R_NULL
