"""However a kernel or the server ends, nothing is left behind."""

import contextlib
import random
import signal
import sys

import psutil
import pytest
import serving
from deciders import Decider
from serving import wait_until
from visitors import COUNTER, Visitor

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the tests send POSIX signals")

# The command as it runs on macOS and Windows, with macOS's limit of 256 open files.
WITHOUT_FORKING = """
import resource, sys
from lrnimbus_widgets import cli
from lrnimbus_widgets.server import launch
resource.setrlimit(resource.RLIMIT_NOFILE, (256, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
launch._LINUX = False
sys.exit(cli.main())
"""


@pytest.fixture
def notebook(tmp_path):
    return serving.write_notebook(tmp_path / "app.ipynb", COUNTER)


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


def press_ctrl_c(server):
    family = server.descendants()
    assert server.kernels()
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(serving.PATIENCE) == 0
    assert not any(map(alive, family))
    assert "Traceback" not in server.log()
    assert "without encryption" not in server.log()


def test_a_culled_kernels_decision_comes_back_and_ctrl_c_ends_the_rest(tmp_path):
    with (
        serving.lrnimbus("--idle-minutes", "0.05", env={"TMPDIR": tmp_path}) as server,
        Decider(server) as idle,
        Decider(server) as busy,
    ):
        idle.arrive().classify(random.Random(0))
        saved = idle.save()
        (idle_kernel,) = server.kernels()
        busy.arrive()

        def culled():
            busy.save()
            idle.request("GET", f"api/kernels/{idle.kernel_id}")  # as an open page does
            return not alive(idle_kernel)

        wait_until(culled, "the idle kernel to be culled")
        assert busy.save() != saved
        assert len(server.kernels()) == 1
        assert (idle.arrive().steps(), idle.save()) == (1, saved)
        assert list(tmp_path.glob("lrnimbus-*"))
        press_ctrl_c(server)
        assert not list(tmp_path.glob("lrnimbus-*"))


@pytest.mark.thorough
def test_without_forking_kernels_end_with_their_tab_and_with_ctrl_c(notebook):
    command = [sys.executable, "-c", WITHOUT_FORKING, notebook, "--port=0"]
    with (
        serving.running(command, env={"BROWSER": "echo Browsing %s"}) as server,
        Visitor(server) as one,
        Visitor(server) as other,
    ):
        server.url = server.wait_for_log(r"Browsing (\S+)\s")[1]
        kernel = psutil.Process(one.arrive().click()["pid"])
        assert kernel.ppid() == server.process.pid
        if sys.platform == "linux":
            assert kernel.parent().rlimit(psutil.RLIMIT_NOFILE)[0] > 256
        one.leave()
        assert other.arrive().click()["count"] == 1
        wait_until(lambda: not alive(kernel), "the closed tab's kernel to end")
        press_ctrl_c(server)


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
@pytest.mark.thorough
def test_a_killed_forker_is_replaced_and_a_killed_server_leaves_nothing(notebook, tmp_path):
    with serving.lrnimbus(notebook, env={"TMPDIR": tmp_path}) as server, Visitor(server) as visitor:
        kernel = psutil.Process(visitor.arrive().click()["pid"])
        assert kernel.parent().num_threads() == 1  # A fork would lose any other, with its locks.
        kernel.parent().kill()
        wait_until(lambda: not alive(kernel), "the forker's kernel to end")
        assert visitor.arrive().click()["count"] == 1

        family = server.descendants()
        server.process.kill()
        wait_until(lambda: not any(map(alive, family)), "the forker and its kernel to end")
