"""The real dashboard, on a server with room for one visitor."""

import json
import socket

import psutil
import pytest
import serving
from deciders import Decider
from playwright.sync_api import expect
from serving import PATIENCE, wait_until
from visitors import Visitor


@pytest.fixture(scope="module")
def server():
    with serving.lrnimbus("--max-visitors", "1") as server:
        yield server


def shown(page, steps):
    """The objectives' values and the history, once that has so many steps."""
    dashboard = serving.dashboard(page)
    expect(dashboard.get_by_label(f"Go to step {steps}")).to_be_enabled(timeout=1000 * PATIENCE)
    expect(dashboard.locator(".lrn-page")).to_have_attribute("aria-busy", "false")
    return dashboard.locator(".lrn-row .lrn-value, td.lrn-asked").all_inner_texts()


def test_by_default_the_server_is_for_this_machine_alone(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    listening = [(s.family, s.laddr.ip) for s in sockets if s.status == psutil.CONN_LISTEN]
    assert listening == [(socket.AF_INET, "127.0.0.1")]
    assert server.token == ""
    with Visitor(server) as visitor:
        assert visitor.request("GET", headers={"Host": "another-site.invalid"}).status_code == 403


def test_the_dashboard_takes_no_code_and_no_path_from_a_visitors_file(server, tmp_path):
    prices = tmp_path / "prices.csv"
    prices.write_text("date,PRIVATE\n2020-01-02,10\n2020-01-03,11\n2020-01-06,12\n")
    with Decider(server) as visitor:
        saved = json.loads(visitor.arrive().save())
        saved["problem"]["recipe"] = {"kind": "os:mkdir", "inputs": {"path": str(tmp_path / "ran")}}
        visitor.upload("Open", "decision.json", json.dumps(saved).encode())
        assert "cannot build a problem of the kind 'os:mkdir'" in visitor.text()
        assert not (tmp_path / "ran").exists()

        visitor.use("stage problem", "click")
        visitor.use("Your files", "click")
        visitor.upload("Upload prices", str(prices), str(prices).encode())
        assert "Prices from prices.csv" not in visitor.text()
        assert b"PRIVATE" not in b"".join(visitor.heard)
        visitor.upload("Upload prices", "prices.csv", prices.read_bytes())
        assert "Prices from prices.csv: 1 ticker" in visitor.text()


def test_a_decision_outlives_a_reload_and_a_killed_kernel_and_no_kernel_is_left(server, page):
    log = server.log()
    page.goto(server.link())
    start = shown(page, 0)
    expect(page.locator("#loading")).to_have_count(0)
    serving.take_step(page, "return")
    decided = shown(page, 1)
    assert decided[1] == "22.5 %" != start[1]  # all in MSFT, whose best return is 0.2247

    # The room is full for others, but a reload keeps the place and ends the old kernel.
    with Visitor(server) as latecomer:
        reply = latecomer.request("GET")
    assert reply.status_code == 503
    assert "room for 1 visitor at a time" in reply.text
    serving.wait_for_copy(page, steps=1)
    (first,) = server.kernels()
    page.reload()
    assert shown(page, 1) == decided
    wait_until(lambda: first not in server.kernels(), "the reloaded page's kernel to end")
    assert server.log() == log

    serving.take_step(page, "risk")
    decided = shown(page, 2)
    serving.wait_for_copy(page, steps=2)
    (second,) = server.kernels()
    second.kill()
    page.get_by_text("This page is no longer connected").wait_for()
    page.get_by_role("button", name="Reload").click()
    page.locator("#disconnected").wait_for(state="hidden")
    assert shown(page, 2) == decided
    assert page.errors == page.outside == []

    page.close()
    wait_until(lambda: not server.kernels(), "the closed tab's kernel to end")
    with Decider(server) as latecomer:
        assert latecomer.arrive().steps() == 0
