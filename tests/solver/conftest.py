import warnings

import pytest

import lrnimbus_widgets as lrn


@pytest.fixture(autouse=True)
def no_warning_gets_through():
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", ResourceWarning)  # other tests' garbage
        yield


@pytest.fixture
def bakery():
    """Profit 3a + 5b, at worst 2.5a + b, against work a + 1.5b. It starts at b = 4 alone."""
    return lrn.Session(lrn.examples.blackboard(), reference={"profit": 20, "work": 6})
