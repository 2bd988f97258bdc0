"""The page in Chromium, on a server with room for one visitor."""

import socket

import psutil
import pytest
import serving
from playwright.sync_api import expect
from serving import wait_until
from visitors import COUNTER, Visitor


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    notebook = serving.write_notebook(tmp_path_factory.mktemp("page") / "app.ipynb", COUNTER)
    with serving.lrnimbus(notebook, "--max-visitors", "1") as server:
        yield server


def click(page):
    """Click the counter of a page that has just opened."""
    page.get_by_role("button", name="Clicks: 0").click()
    page.get_by_role("button", name="Clicks: 1").wait_for()


def test_by_default_the_server_is_for_this_machine_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    listening = [(s.family, s.laddr.ip) for s in sockets if s.status == psutil.CONN_LISTEN]
    assert listening == [(socket.AF_INET, "127.0.0.1")]
    assert server.token == ""
    with Visitor(server) as visitor:
        assert visitor.request("GET", headers={"Host": "another-site.invalid"}).status_code == 403


def test_one_visit_from_opening_to_closing(server, page):
    log = server.log()
    page.goto(server.link())
    click(page)
    corner = page.get_by_role("button", name="Clicks").bounding_box()
    assert (corner["x"], corner["y"]) == (8, 4)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")
    expect(page.locator("#loading")).to_have_count(0)

    # The room is full for others, but a reload keeps the place and ends the old kernel.
    with Visitor(server) as latecomer:
        reply = latecomer.request("GET")
    assert reply.status_code == 503
    assert "room for 1 visitor at a time" in reply.text
    (first,) = server.kernels()
    page.reload()
    click(page)
    wait_until(lambda: first not in server.kernels(), "the reloaded page's kernel to end")
    assert server.log() == log

    (second,) = server.kernels()
    second.kill()
    page.get_by_text("This page is no longer connected").wait_for()
    page.get_by_role("button", name="Reload").click()
    click(page)
    assert page.errors == page.outside == []

    page.close()
    wait_until(lambda: not server.kernels(), "the closed tab's kernel to end")
    with Visitor(server) as latecomer:
        assert latecomer.arrive().click()["count"] == 1
