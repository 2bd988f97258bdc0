import hashlib
import subprocess
import sys
from importlib.resources import files

import pandas as pd
import pytest

from lrnimbus_widgets import data


def test_the_sample_is_skfolios_data_for_2018_to_2022():
    sample = data.sample()
    assert sample.close.shape == (1257, 20)
    assert list(sample.close.index[[0, -1]]) == list(pd.to_datetime(["2018-01-02", "2022-12-28"]))
    table = sample.close.assign(SP500=sample.index["close"])
    text = "\n".join(",".join(f"{v:.3f}" for v in row) for row in table.to_numpy())
    # The same digest, taken from the two files in the wheel of skfolio 1.12.2.
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == "da8451a6e22b18d2"


def test_the_sample_invents_nothing_and_carries_its_caution():
    sample = data.sample()
    assert sample.open is None and sample.scores is None
    assert "examples only" in str(sample.findings[0])
    assert not {"sustainability", "liquidity"} & set(data.objectives_for(sample))
    notice = (files("lrnimbus_widgets.data.bundled") / "NOTICE.txt").read_text()
    assert "BSD 3-Clause" in notice and "solely for testing and example purposes" in notice


def test_the_sample_agrees_with_another_download(sp500):
    real, sample = sp500[0], data.sample()
    shared = sample.close.columns.intersection(real.close.columns)
    theirs = real.adjusted[shared].pct_change()
    ours = sample.close.loc[theirs.index, shared].pct_change()
    assert len(shared) == 19
    assert (ours - theirs).abs().max().max() < 1e-4


def test_reading_prices_loads_neither_the_solver_nor_yfinance():
    code = (
        "import sys, lrnimbus_widgets as lrn\n"
        "lrn.data.portfolio\n"
        "assert 'pandas' not in sys.modules\n"
        "lrn.data.sample(), lrn.data.read_prices, lrn.data.download, lrn.data.Settings()\n"
        "print(sorted({'cvxpy', 'yfinance', 'ipywidgets', 'plotly'} & set(sys.modules)))"
    )
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert result.stdout.strip() == "[]", result.stderr


def test_every_exported_name_exists():
    assert all(getattr(data, name) is not None for name in dir(data))
    assert callable(data.portfolio)
    with pytest.raises(AttributeError):
        data.nothing  # noqa: B018
