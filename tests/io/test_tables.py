"""Each way to save a table gives the clean table, or a message that names the way out."""

import io
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import lecturekit as lk

NAN = np.nan
CLEAN = {"x": [1.5, 3], "y": [2, 4]}
TREES = pd.DataFrame(
    {"x": [1.5, 1234.5, -3.25], "kind": ["Épicéa", "red oak", "a, b; c"], "y": [2.25, NAN, 7.0]}
)


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return lk.read_table(io.BytesIO(content), **options)


def assert_reads(content, expected, **options):
    assert_frame_equal(read(content, **options), pd.DataFrame(expected), check_dtype=False)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(("separator", "decimal"), [",.", ";,", ";.", "\t.", "\t,", " .", ",,"])
def test_separators_encodings_and_line_ends(separator, decimal, encoding, end):
    text = TREES.to_csv(sep=separator, decimal=decimal, na_rep="NA", lineterminator=end)
    text = text if separator != " " else '""' + text
    assert_reads(f"Plot 7{end}{end}{text}".encode(encoding), TREES)


@pytest.mark.parametrize(
    "text",
    [
        "# x y\n1.5 2\n# b\n3 4\n",
        "#x y\n# two trees\n1.5 2\n3 4",
        "# my data\nx y\n1.5 2\n3 4\n",
        "Plot seven\nx y\n  1.5\t 2\n  3     4  \n",
        "Date,2024\nSite,A\n\nx,y\n1.5,2\n3,4\n",
        "x,y\nm,m\n1.5,2\n3,4\n",
        "x y\n(m) (m)\n1.5 2\n3 4\n",
        "x;y\n[µm];[µm]\n1,5;2\n3;4\n",
        "sep=;\nx;y\n1,5;2\n3;4\n",
        "x, y\n1.5, 2\n\n,\n3, 4\n\n",
        "x,y,\n1.5,2,\n3,4,\n",
        "x,y\n1.5,2,\n3,4,\n",
        ",,\n,x,y\n,1.5,2\n,3,4\n",
        'x,y\n1.5,2\n% a 5" pipe, lost\n3,4\n',
        '"x" "y"\n"1" 1.5 2\n"2" 3 4\n',  # R's write.table
        "x y\n1 1.5 2\n2 3 4\n",
        'Three word title\n"x" "y"\n"1" 1.5 2\n"2" 3 4\n',
        '"";"x";"y"\n"1";1,5;2\n"2";3;4\n',  # R's write.csv2
        " \tx\ty\n1\t1.5\t2\n2\t3\t4\n",  # ImageJ
    ],
)
def test_layouts(text):
    assert_reads(text, CLEAN)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1,5 2,5\n3,5 4,5\n", {"column_1": [1.5, 3.5], "column_2": [2.5, 4.5]}),
        ("NA,NA\n1,2\n", {"column_1": [NAN, 1], "column_2": [NAN, 2]}),
        (",0,1\n0,1.5,2\n1,3,4\n", {"0": [1.5, 3], "1": [2, 4]}),
        ('"x"\n"a" 1\n"b" 3\n', {"row_name": ["a", "b"], "x": [1, 3]}),
        ('"x" "n"\n"1" 5 "a \\"b\\" c"\n', {"x": [5], "n": ['a "b" c']}),
        ('x,n\n5,"C:\\a\\"\n', {"x": [5], "n": ["C:\\a\\"]}),
        ("X (m) Y (m)\n1 2\n", {"X (m)": [1], "Y (m)": [2]}),
        ('"x\n(m)","y\n(m)"\n1,2\n', {"x (m)": [1], "y (m)": [2]}),
        ("x,Na,Nd,Zn,Cu\n1,2,3,4,5\n", {"x": [1], "Na": [2], "Nd": [3], "Zn": [4], "Cu": [5]}),
        ("x,y,Na,Nd\n1,2,3,4\n", {"x": [1], "y": [2], "Na": [3], "Nd": [4]}),
        ("x,x,2020\n1,2,3\n", {"x": [1], "x.1": [2], "2020": [3]}),
        ("id,x\n#1,1\n#2,3\n", {"id": ["#1", "#2"], "x": [1, 3]}),
        ("id,x\na,1\n# moved, see notes\nb,3\n", {"id": ["a", "b"], "x": [1, 3]}),
        ("x;y\n1.234,5;2\n1 234,5;\u22124\n", {"x": [1234.5, 1234.5], "y": [2, -4]}),
        ("x\tday\n1.5\t02.01.2024\n", {"x": [1.5], "day": ["02.01.2024"]}),
        ("x,t\n1,None\n3,Low \n", {"x": [1, 3], "t": ["None", "Low"]}),
        ('x,n\n1,"a\n\nb"\n3,5" pipe\n4,\n', {"x": [1, 3, 4], "n": ["a\n\nb", '5" pipe', NAN]}),
    ],
)
def test_names_and_cells(text, expected):
    assert_reads(text, expected)


@pytest.mark.parametrize(
    "gap", ["", "NA", "n/a", "NaN", "null", "None", ".", "-", "?", "#N/A", "#DIV/0!", "#VALUE!"]
)
def test_a_missing_value_keeps_its_row(gap):
    expected = {"x": [NAN, 3, 5], "y": [2, NAN, 6.5]}
    assert_reads(f"x,y\n{gap},2\n3,{gap}\n5,6.5\n", expected)
    assert_reads(f"x;y\n{gap};2\n3;{gap}\n5;6,5\n", expected)


def test_a_code_for_missing_values_in_any_spelling():
    assert_reads(
        "x;y\n-99,00;lost\n2,5;3\n1;4\n",
        {"x": [NAN, 2.5, 1], "y": [NAN, 3, 4]},
        missing=[-99, "lost"],
    )


@pytest.mark.parametrize(
    ("text", "named", "options", "x"),
    [
        ("x\ty\n1,300\t2\n", "decimal=", {"decimal": "."}, [1300]),
        ("x;y\n178.500;329.600\n", "decimal=", {"decimal": ","}, [178500]),
        ("x\ty\n1.234\t2,5\n", "decimal=", {"decimal": ","}, [1234]),
        ("a,b\nfurlongs,chains\n1,2\n", "skip=", {"skip": 2}, [1]),
        ("a b\nfurlongs chains\n1 2\n", "skip=", {"skip": [2]}, [1]),
        ("x,y\n1,2\n3,4\n\nSource: me\n", r"skip=\[5\]", {"skip": [5]}, [1, 3]),
        ("x,y\n1,2\n3\n5,6\n", "Line 3", {"skip": 3}, [1, 5]),
        ("1,2,3\n4,5\n6,7\n8,9\n", "Line 1", {"skip": 1}, [4, 6, 8]),
        ("x,y,note\n1,2,a\n3,4\n5,6\n7,8\n", "header=", {"header": 1}, [1, 3, 5, 7]),
        ("0,1\n1.5,2.5\n", "header=", {"header": 1}, [1.5]),
        ("0,1\n1.5,2.5\n", "header=", {"header": False}, [0, 1.5]),
        ("2019,2020\n1,2\n3,5\n", "header=", {"header": 1}, [1, 3]),
        ("x\n1,5\n1,7\n", "separator=", {"separator": ";"}, [1.5, 1.7]),
    ],
)
def test_the_message_names_an_argument_that_settles_it(text, named, options, x):
    with pytest.raises(ValueError, match=named):
        read(text)
    assert read(text, **options).iloc[:, 0].tolist() == x


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2\n3,4\nTotal,6\n", "'Total'"),
        ("x;y\n1.5;2,5\n3.5;4,5\n", "decimal="),
        ("x\ty\n10\t2\n1.300\t4\n", "thousands"),
        ("x y kind\n1 2 red oak\n3 4 white ash\n", "one name short"),
        ('x,y,n\n1,2,"a\n3,4,b\n5,6,"c\n7,8,d\n', "stray quotation"),
        ("id,x\na,1\n#b,2\nc,3\n", "read as a row"),
    ],
)
def test_doubts_are_voiced(text, message):
    with pytest.warns(UserWarning, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no table"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "4 fields"),
        ("id,zinc\nA,NA\nB,bdl\nC,3\nD,4\nE,5\n", "header="),
        ('x,n\n1,a\n2,b\n3,"c\n', "never closed"),
        (b"\x89PNG\0\0" + bytes(range(1, 99)), "not a text file"),
        (b"PK\x03\x04 cut short", "workbook"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize("separator", ", \t")
@pytest.mark.parametrize("bad", [["7", "8"], ["7", "8", "9", "10"]])
def test_a_broken_row_is_found_far_down_among_gaps_and_quotes(separator, bad):
    rows = [["x", "y", "z"], *[["1", f'"a{separator}b"', "NA"]] * 2000]
    rows[1500] = bad
    with pytest.raises(ValueError, match="Line 1501"):
        read("\n".join(map(separator.join, rows)))


def test_a_word_after_pandas_first_chunk_is_noticed():
    table = read("x,y\n" + "1,2\n" * 300_000 + "n.d.,3\n")
    assert table["x"].sum() == 300_000 and np.isnan(table["x"].iloc[-1])


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1252", "Épicéa très âgé"), ("cp1250", "Świerk łąka"), ("cp1251", "Сосна обыкновенная")],
)
def test_code_pages(encoding, word):
    content = f"x,kind\n1,{word}\n".encode(encoding)
    with pytest.warns(UserWarning, match="encoding="):
        assert read(content)["kind"][0] == word
    assert read(content, encoding=encoding)["kind"][0] == word


def test_workbooks(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "plots.xlsx"
    for row in (["Plot 7"], [], [None, "x", "y"], [None, 1.5, "2"], [], [None, 3, 4]):
        book.active.append(row)
    book.save(path)
    assert_frame_equal(lk.read_table(path), pd.DataFrame(CLEAN))
    book.create_sheet("notes").append(["by me"])
    book.save(path)
    with pytest.raises(ValueError, match="sheet="):
        lk.read_table(path)
    assert_frame_equal(lk.read_table(path, sheet=0), pd.DataFrame(CLEAN))


@pytest.mark.parametrize(
    "options",
    [
        {"separator": "ab"},
        {"decimal": ";"},
        {"header": 0},
        {"header": 9},
        {"skip": 99},
        {"encoding": "no"},
    ],
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read("x,y\n1,2\n", **options)


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(
    st.lists(
        st.tuples(*[st.floats(-1e9, 1e9)] * 2, st.sampled_from(["a b", "c,d", 'e"f'])), min_size=1
    ),
    st.sampled_from([",.", ";,", "\t."]),
)
def test_what_pandas_writes_comes_back(rows, marks):
    table = pd.DataFrame(rows, columns=["x", "y", "note"])
    assert_reads(table.to_csv(sep=marks[0], decimal=marks[1], index=False), table)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(st.lists(st.sampled_from([*'\n\n\n,,; \t"#.-xm012', "NA", "1,5", "True"]), max_size=30))
def test_any_text_gives_a_table_or_a_message_of_ours(pieces):
    try:
        assert isinstance(read("".join(pieces)), pd.DataFrame)
    except ValueError as error:
        assert "The file" in str(error)


@pytest.mark.parametrize("late", ["1,5", "1.5"])
def test_the_decimal_mark_may_first_appear_far_down(late):
    text = "x;y\n" + "1;2\n" * 1000 + f"{late};2\n"
    assert lk.read_table(io.StringIO(text)).x.iloc[-1] == 1.5


def test_a_doubtful_mark_far_down_is_not_guessed():
    with pytest.raises(ValueError, match="decimal="):
        lk.read_table(io.StringIO("x\ty\n" + "1\t2\n" * 1000 + "1,234\t2\n"))


@pytest.mark.parametrize(
    "late", ["7,8", "7.5,8", "7,NA", "7,oak", "7,8,9", "7", "7,8,", "\n" * 90 + "7,8", "7,True"]
)
def test_pieces_read_side_by_side_give_what_the_whole_gives(late, monkeypatch):
    def outcome(rows):
        text = "x,y\n" + "1,2\n" * rows + late + "\n" + "3,4\n" * 30
        try:
            with warnings.catch_warnings(action="ignore"):
                table = lk.read_table(io.StringIO(text))
            return table.to_csv(), list(table.dtypes)
        except ValueError as error:
            return str(error)

    places = range(40, 52)  # so that the odd row is also the first and the last of a piece
    whole = list(map(outcome, places))
    monkeypatch.setattr("lecturekit.io._rows._PIECE_BYTES", 40)
    assert list(map(outcome, places)) == whole
