import io
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import sinrpower as sp
from sinrpower.units import to_db

TABLE = [["station", "AP1", "AP2"], ["hall", -51.5, "-72 dBm"], [7, -71, None]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def edited(content, old, new):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(saved, "w") as target:
        assert old in source.read(SHEET)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return saved.getvalue()


@pytest.mark.parametrize(
    ("content", "keywords"),
    [
        (workbook(a=TABLE), {}),
        (workbook(a=[["Survey"], [], *[[None, *row] for row in TABLE]]), {}),
        (workbook(cover=[["Survey", 2024]], data=TABLE), {}),
        (workbook(a=[["AP1", "AP2"], [-1, -2]], b=TABLE), {"sheet": "B"}),
        (edited(workbook(a=TABLE), b'ref="A1:C3"', b'ref="A1:A1"'), {}),
        (edited(workbook(a=TABLE), b"<v>-71</v>", b"<f>-70-1</f><v>-71</v>"), {}),
    ],
    ids=["plain", "title", "cover", "sheet", "wrong size", "formula"],
)
def test_a_workbook_reads_like_a_csv(read, content, keywords):
    network = read(content, "site.xlsx", **keywords)
    assert network.names == (("AP1", "AP2"), ("hall", "7"))
    assert_allclose(to_db(network.gain * 100), [[-51.5, -72], [-71, -np.inf]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (workbook(a=TABLE, b=TABLE), "several sheets of numbers: a, b; give `sheet`"),
        (workbook(a=[*TABLE, ["desk", -60, "=B4"]]), "row 4, column C is a formula"),
        (workbook(a=[*TABLE, ["desk", -60, "#DIV/0!"]]), "row 4, column 3"),
        (workbook(a=[]), "is empty"),
        (workbook(a=TABLE)[:-50], "is damaged"),
        (edited(workbook(a=TABLE), b"</sheetData>", b"<row"), "is damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "save it as .xlsx"),
    ],
    ids=["two sheets", "no value", "error", "empty", "cut", "bad xml", "xls"],
)
def test_a_doubtful_workbook_is_refused(read, content, message):
    with pytest.raises(sp.ReadError, match=message):
        read(content, "site.xlsx")
