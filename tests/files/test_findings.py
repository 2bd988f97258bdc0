"""Nothing is filled in, dropped or guessed in silence."""

import pickle

import pytest

from lrnimbus_widgets.data import AmbiguousFile, Upload, read_prices


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_prices(Upload("x.csv", content), **options)


def closes(prices, ticker="A"):
    return prices.close[ticker].fillna(-1).tolist()


def beside_a_clean_stock(*cells):
    return "Date,A,B\n" + "".join(f"2024-01-{15 + n},{cell},50\n" for n, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("cells", "expected", "words"),
    [
        ((10, "", 12), [10, -1, 12], "gap: no close on 2024-01-16; left blank"),
        ((10, "#N/A", 12), [10, -1, 12], "gap: no close on 2024-01-16"),
        (("", 11, 12), [-1, 11, 12], "no close before 2024-01-16"),
        ((10, 11, "null"), [10, 11, -1], "no close after 2024-01-16"),
        ((10, 0, 12), [10, -1, 12], "zero or less on 2024-01-16; left blank"),
        ((10, "(11)", 12), [10, -1, 12], "zero or less on 2024-01-16"),
        ((10, "about 11", 12), [10, -1, 12], "'about 11' on line 3"),
        ((10, "inf", 12), [10, -1, 12], "'inf' on line 3"),
        ((10, "1.1.1", 12), [10, -1, 12], "'1.1.1' on line 3"),
        ((400, "", 101), [400, -1, 101], "400 to 101 on 2024-01-17, which may be an unadjusted"),
        ((1, 10, 10), [1, 10, 10], "1 to 10 on 2024-01-16"),
        (("", "", ""), [-1, -1, -1], "no closes at all"),
    ],
)
def test_odd_prices_are_reported_by_ticker(cells, expected, words):
    prices = read(beside_a_clean_stock(*cells))
    assert closes(prices) == expected
    assert closes(prices, "B") == [50] * 3
    assert {finding.ticker for finding in prices.findings} == {"A"}
    assert any(words in str(finding) for finding in prices.findings)


def test_a_steady_rise_is_no_jump():
    assert read(beside_a_clean_stock(10, 14, 19, 26)).findings == ()


@pytest.mark.parametrize(("rule", "kept"), [(None, -1), ("first", 11), ("last", 13)])
def test_duplicate_dates(rule, kept):
    prices = read(beside_a_clean_stock(10, 11, 12) + "2024-01-16,13,50\n", duplicates=rule)
    assert closes(prices) == [10, kept, 12]
    report = "\n".join(map(str, prices.findings))
    assert "A: duplicate date with different closes on 2024-01-16 (11 and 13)" in report
    assert "B: duplicate date with the same close on 2024-01-16; kept once" in report


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Report\nDate,A\n2024-01-15,10\n", "'Report'; skipped"),
        ("Date,A\n2024-01-15,10\n2024-02-30,11\n", "'2024-02-30' on line 3; skipped"),
        (",A\n2024-02-30,11\n2024-01-15,10\n", "'2024-02-30 11'; skipped"),
        ("Date,A,Remark\n2024-01-15,10,ex dividend\n", "REMARK: the column holds no numbers"),
        ("Date,A,\n2024-01-15,10,11\n", "column 3 has no name; not read"),
        ("Date,Ticker,Close\n2024-01-15,A,10\n2024-01-15,,11\n", "no ticker, first on line 3"),
        ("Date,Ticker,Close,Beta\n2024-01-15,A,10,1\n", "'Beta'; not read"),
        ("Date,Ticker,Open,Adj Close\n2024-01-15,A,20,10\n", "the opens were left out"),
        ("Date,A,B\n2024-01-15,10", "may have been cut short"),
    ],
)
def test_what_is_skipped_is_reported(content, words):
    prices = read(content)
    assert closes(prices) == [10]
    assert prices.open is None
    assert any(words in str(finding) for finding in prices.findings)


def test_a_total_is_no_serial_date():
    prices = read("Ticker,Date,Close\nA,20240115,10\nA,20240116,11\nTotal,32342,21\n")
    assert prices.close.to_dict("list") == {"A": [10, 11]}
    assert "'32342' on line 4" in prices.findings[0].issue


TOKYO = "Date,A\n" + "".join(f"2024-01-{day}T15:00:00Z,10\n" for day in range(14, 19))


@pytest.mark.parametrize(
    ("content", "option", "answer", "first"),
    [
        ("Date,A\n01/02/2024,10\n01/03/2024,11\n", "date_order", "dmy", ("2024-02-01", "A", 10)),
        ("Date,A\n01/02/2024,10\n01/03/2024,11\n", "date_order", "mdy", ("2024-01-02", "A", 10)),
        ("Date,A\n13/01/2024,10\n01/14/2024,11\n", "date_order", "dmy", ("2024-01-13", "A", 10)),
        ('Date,A\n2024-01-15,"1,234"\n', "decimal", ".", ("2024-01-15", "A", 1234)),
        ('Date,A\n2024-01-15,"1,234"\n', "decimal", ",", ("2024-01-15", "A", 1.234)),
        (
            "Date\tA\n2024-01-15\t1.002\n2024-01-16\t998\n",
            "decimal",
            ",",
            ("2024-01-15", "A", 1002),
        ),
        (TOKYO, "timezone", "Asia/Tokyo", ("2024-01-15", "A", 10)),
        (
            "Date,СБЕР\n2024-01-15,9\n".encode("cp1251"),
            "encoding",
            "cp1251",
            ("2024-01-15", "СБЕР", 9),
        ),
        ("Date,LAST,AAPL\n2024-01-15,9,8\n", "layout", "wide", ("2024-01-15", "LAST", 9)),
        ("Date,Close,Last\n2024-01-15,9,8\n", "close_column", "Last", ("2024-01-15", "X", 8)),
        (
            "Date,Name,Code,Close\n2024-01-15,Sony,6758,8\n",
            "ticker_column",
            "Code",
            ("2024-01-15", "6758", 8),
        ),
        (
            "Date,Osake,Close\n2024-01-15,A,8\n2024-01-15,B,9\n",
            "ticker_column",
            "Osake",
            ("2024-01-15", "A", 8),
        ),
        (
            "Date,Trade date,A\n2024-01-17,2024-01-15,8\n",
            "date_column",
            "Trade date",
            ("2024-01-15", "A", 8),
        ),
        (
            "Date,A\n2024-01-15 10:00,8\n2024-01-15 16:00,9\n",
            "duplicates",
            "last",
            ("2024-01-15", "A", 9),
        ),
    ],
)
def test_a_question_names_the_option_that_settles_it(content, option, answer, first):
    with pytest.raises(AmbiguousFile) as caught:
        read(content)
    asked = pickle.loads(pickle.dumps(caught.value))
    assert asked.option == option
    assert answer in asked.choices.values()
    assert f"{option}={answer!r}" in str(asked)
    assert "=" not in asked.question
    close = read(content, **{option: answer}).close
    assert (f"{close.index[0]:%Y-%m-%d}", close.columns[0], close.iloc[0, 0]) == first


def test_an_answer_does_not_override_what_another_file_shows():
    files = [
        Upload("A.csv", b"Date,Close\n01/02/2024,1\n"),
        Upload("B.csv", b"Date,Close\n01/31/2024,2\n"),
    ]
    prices = read_prices(files, date_order="dmy")
    assert list(prices.close.index.strftime("%Y-%m-%d")) == ["2024-01-31", "2024-02-01"]
