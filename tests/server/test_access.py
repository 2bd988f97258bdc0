"""What a visitor can and cannot do, on one real server with a token."""

import json
import sys
from urllib.parse import quote

import pytest
import serving
from visitors import COUNTER, Visitor
from websocket import WebSocketBadStatusException

SECRET = "the exam answers"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The served notebook's folder, with files that are not for visitors."""
    folder = tmp_path_factory.mktemp("lecture é")
    for name in ("secret.txt", "secret.png", "prices.csv"):
        (folder / name).write_text(SECRET)
    serving.write_notebook(folder / "other.ipynb", f"print({SECRET!r})")
    cells = [f"# {SECRET}\n{COUNTER}", f"raise ValueError({SECRET!r})"]
    foreign = {"name": "not-installed", "display_name": "Elsewhere", "language": "python"}
    serving.write_notebook(folder / "app.ipynb", *cells, kernelspec=foreign)
    loose = {"VoilaConfiguration": {"strip_sources": False, "file_allowlist": [".*"]}}
    (folder / "voila.json").write_text(json.dumps(loose))
    return folder


@pytest.fixture(scope="module")
def server(folder):
    unset = ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VIRTUAL_ENV"]
    env = dict.fromkeys(unset) | {"PATH": ""}  # The environment is not activated.
    options = ["app.ipynb", "--token", "--prices", "prices.csv"]
    with serving.lrnimbus(*options, cwd=folder, env=env) as server:
        yield server


@pytest.fixture(scope="module")
def visitor(server):
    with Visitor(server) as visitor:
        yield visitor.arrive()


@pytest.fixture(scope="module")
def neighbour(server):
    with Visitor(server) as neighbour:
        yield neighbour.arrive()


def test_the_kernel_is_the_servers_python_with_one_thread_and_the_start(visitor, folder):
    answer = visitor.click()
    assert answer["python"].startswith(sys.prefix)
    assert answer["threads"] == "1"
    assert json.loads(answer["start"])["prices"] == [str(folder / "prices.csv")]


@pytest.mark.parametrize("path", ["", "?token=wrong", "?token="])
def test_without_the_token_there_is_a_form_and_no_kernel(server, path):
    before = set(server.kernels())
    with Visitor(server) as stranger:
        reply = stranger.request("GET", path)
    assert reply.status_code == 403
    assert "This dashboard needs a token" in reply.text
    assert set(server.kernels()) <= before


def test_a_reload_needs_no_token_in_the_link(visitor):
    assert visitor.request("HEAD", allow_redirects=False).status_code == 200


def test_visitors_share_no_state(visitor, neighbour):
    visitor.tell({"method": "update", "state": {"note": "my holdings"}, "buffer_paths": []})
    mine, theirs = visitor.click(), neighbour.click()
    assert (mine["note"], theirs["note"]) == ("my holdings", "")
    assert b"my holdings" not in neighbour.heard
    assert mine["pid"] != theirs["pid"]
    assert mine["random"] != theirs["random"]


def test_a_visitor_cannot_reach_anothers_kernel_even_with_its_id(visitor, neighbour):
    theirs = neighbour.kernel_id
    assert neighbour.request("GET", f"api/kernels/{theirs}").status_code == 200
    assert visitor.request("GET", f"api/kernels/{theirs}").status_code == 404
    assert visitor.request("DELETE", f"api/kernels/{theirs}").status_code == 405
    assert visitor.request("POST", f"voila/api/shutdown/{theirs}").status_code == 404
    with pytest.raises(WebSocketBadStatusException, match="404"):
        visitor.connect(theirs)
    assert neighbour.click()["count"] > 0


@pytest.mark.parametrize("channel", ["shell", "control"])
def test_a_visitor_cannot_run_or_inspect_code(server, visitor, folder, channel):
    code = f"open({str(folder / 'ran')!r}, 'w')"
    requests = {
        "execute_request": {"code": code, "silent": False},
        "inspect_request": {"code": "In", "cursor_pos": 2, "detail_level": 1},
        "complete_request": {"code": "secr", "cursor_pos": 4},
        "history_request": {"hist_access_type": "tail", "n": 9, "raw": True, "output": False},
        "debug_request": {"type": "request", "command": "debugInfo", "seq": 1},
    }
    before = server.log().count("not allowed")
    for kind, content in requests.items():
        visitor.send(kind, content, channel)
    visitor.click()
    assert server.log().count("not allowed") == before + len(requests)
    assert b"_reply" not in visitor.heard
    assert not (folder / "ran").exists()


@pytest.mark.parametrize("method", ["GET", "POST"])
@pytest.mark.parametrize(
    "path", ["api/kernels", "api/sessions", "api/terminals", "api/contents", "voila/tree", "lab"]
)
def test_the_rest_of_jupyter_is_not_there(visitor, method, path):
    assert visitor.request(method, path).status_code == 404


def test_a_visitor_cannot_read_the_servers_files(visitor, folder):
    routes = ["", "files/", "api/contents/", "voila/files/", "voila/render/", "voila/static/"]
    routes += ["voila/labextensions/", "voila/api/themes/", "voila/templates/lrnimbus/static/"]
    for name in ("secret.txt", "secret.png", "app.ipynb", "other.ipynb", "prices.csv"):
        absolute = (folder / name).as_posix()
        climbing = "../" * 20 + absolute.lstrip("/")
        for path in (name, quote(absolute), quote(climbing), quote(climbing, safe="")):
            for route in routes:
                reply = visitor.request("GET", route + path)
                assert reply.status_code in (403, 404), route + path
                assert SECRET not in reply.text


def test_code_and_tracebacks_stay_off_the_page_and_errors_go_to_the_log(server, visitor):
    assert SECRET not in visitor.page.text
    assert "There was an error when executing cell" in visitor.page.text
    assert f"ValueError: {SECRET}" in server.log()


def test_another_web_site_cannot_open_the_websocket(visitor):
    with pytest.raises(WebSocketBadStatusException, match="403"):
        visitor.connect(visitor.kernel_id, origin="http://another-site.invalid")


def test_uploads_in_chunks_of_a_megabyte_arrive_whole(visitor):
    assert [visitor.click(bytes(2**20))["bytes"] for _ in range(12)] == [2**20] * 12
