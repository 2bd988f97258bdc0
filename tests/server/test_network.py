"""Ports, tokens and links. Addresses beyond loopback are only named here, never opened."""

import errno
import socket

import pytest

from lrnimbus_widgets.errors import NimbusError
from lrnimbus_widgets.server import network
from lrnimbus_widgets.server.network import Address, listen


@pytest.fixture(autouse=True)
def no_preset_token(monkeypatch):
    monkeypatch.delenv("JUPYTER_TOKEN", raising=False)


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


@pytest.mark.parametrize("ips", [("0.0.0.0",), ("::",), ("192.0.2.1",), ("127.0.0.1", "192.0.2.1")])
def test_beyond_loopback_there_is_a_new_token_unless_it_is_refused(ips):
    address = Address(ips, 8866)
    assert len(address.token(None)) == 32
    assert address.token(None) != address.token(None)
    assert address.token(False) == ""


@pytest.mark.parametrize("ips", [("127.0.0.1",), ("127.0.0.1", "::1")])
def test_on_loopback_there_is_a_token_only_on_request(ips):
    assert Address(ips, 8866).token(None) == ""
    assert len(Address(ips, 8866).token(True)) == 32


def test_a_chosen_token_is_used(monkeypatch):
    monkeypatch.setenv("JUPYTER_TOKEN", "room 12")
    assert Address(("0.0.0.0",), 80).token(None) == "room 12"


def test_links_name_an_address_that_a_browser_can_open(monkeypatch):
    monkeypatch.setattr(socket, "gethostname", lambda: "lectern")
    assert Address(("0.0.0.0",), 80).links("0.0.0.0", "a&b") == (
        "http://127.0.0.1:80/?token=a%26b",
        "http://lectern:80/?token=a%26b",
    )
    assert Address(("::1",), 80).links("::1", "") == ("http://[::1]:80/",) * 2


def test_a_busy_default_port_is_passed_over(monkeypatch, busy_port):
    monkeypatch.setattr(network, "DEFAULT_PORT", busy_port)
    (opened,), address = listen("127.0.0.1", None)
    with opened:
        assert address == Address(("127.0.0.1",), opened.getsockname()[1])
        assert address.port > busy_port


def test_a_busy_chosen_port_is_an_error(busy_port):
    with pytest.raises(NimbusError, match=f"Port {busy_port} is in use: choose another"):
        listen("127.0.0.1", busy_port)


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (PermissionError(), "not allowed to use port 80"),
        (OSError(errno.EADDRNOTAVAIL, ""), "lectern is not an address of this machine"),
        (socket.gaierror(socket.EAI_NONAME, ""), "lectern is not an address of this machine"),
    ],
)
def test_a_refusal_by_the_system_is_explained(monkeypatch, error, message):
    def refuse(*_):
        raise error

    monkeypatch.setattr(network, "bind_sockets", refuse)
    with pytest.raises(NimbusError, match=message):
        listen("lectern", 80)
