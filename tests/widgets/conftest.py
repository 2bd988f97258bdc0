import pytest
from pages import Page


@pytest.fixture
def paper():
    page = Page()
    yield page
    page.dashboard.close()


@pytest.fixture
def robust(paper):
    """The paper's case in the Tolerance step, from a return of 18.4 % and a risk of 1.3."""
    paper.classify("Improve", 1.3, "Free", "Keep")
    paper.click("Solve", "Make robust")
    return paper
