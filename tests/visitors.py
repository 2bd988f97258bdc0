"""A visitor with no browser, who speaks HTTP and the kernel's protocol to a test's own server."""

import json
import re
import uuid

import requests
import websocket
from jupyter_server.services.kernels.connection.base import (
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from serving import PATIENCE

# A notebook's cell: a button that counts its clicks, and answers each with facts about the kernel.
COUNTER = """
import os, sys
import anywidget, numpy, traitlets

class Counter(anywidget.AnyWidget):
    _esm = '''export default { render({ model, el }) {
        const button = el.appendChild(document.createElement("button"));
        const draw = () => (button.textContent = `Clicks: ${model.get("count")}`);
        button.onclick = () => model.send("click");
        model.on("change:count", draw);
        draw();
    } }'''
    count = traitlets.Int().tag(sync=True)
    note = traitlets.Unicode().tag(sync=True)

def receive(widget, content, buffers):
    widget.count += 1
    widget.send({
        "count": widget.count,
        "note": widget.note,
        "bytes": sum(map(len, buffers)),
        "pid": os.getpid(),
        "python": sys.executable,
        "random": first_draw,
        "start": os.environ.get("LRNIMBUS_START"),
        "threads": os.environ.get("OPENBLAS_NUM_THREADS"),
    })

first_draw = numpy.random.random()
counter = Counter()
counter.on_msg(receive)
counter
"""


class Visitor:
    """One browser's cookies, and its page's kernel once `arrive` has been called."""

    def __init__(self, server):
        self.server = server
        self.http = requests.Session()
        self.http.trust_env = False  # No proxy.
        self.socket = self.kernel_id = self.model_id = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.leave()
        self.http.close()

    def request(self, method, path="", **options):
        """The reply to a request for `path`, which is sent just as it is written."""
        headers = {"X-XSRFToken": self.http.cookies.get("_xsrf"), **options.pop("headers", {})}
        request = requests.Request(method, self.server.url, headers=headers)
        prepared = self.http.prepare_request(request)
        prepared.url += path
        return self.http.send(prepared, timeout=PATIENCE, **options)

    def arrive(self):
        """Open the page, and connect to its kernel."""
        self.page = self.request("GET", self.server.link().removeprefix(self.server.url))
        assert self.page.status_code == 200, self.page.text
        self.kernel_id = re.search(r'"kernelId": "(.+?)"', self.page.text)[1]
        self.model_id = re.search(r'"model_id": "(.+?)"', self.page.text)[1]
        self.connect(self.kernel_id)
        return self

    def connect(self, kernel_id, **options):
        """Open the websocket of a kernel."""
        address = f"ws{self.server.url.removeprefix('http')}api/kernels/{kernel_id}/channels"
        self.socket = websocket.create_connection(
            f"{address}?session_id={uuid.uuid4()}",
            cookie="; ".join(f"{cookie.name}={cookie.value}" for cookie in self.http.cookies),
            subprotocols=["v1.kernel.websocket.jupyter.org"],
            timeout=PATIENCE,
            http_no_proxy=["*"],
            **options,
        )

    def send(self, kind, content, channel="shell", buffers=()):
        """Send a message to the kernel, in the binary form that browsers use."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "", "version": "5.3"}
        parts = [json.dumps(part).encode() for part in (header, {}, {}, content)]
        self.socket.send_binary(serialize_msg_to_ws_v1([*parts, *buffers], channel))

    def tell(self, data, buffers=()):
        """Send a message to the page's widget."""
        self.send("comm_msg", {"comm_id": self.model_id, "data": data}, buffers=buffers)

    def click(self, *buffers):
        """Click the counter, and return its answer. `heard` then has all that came up to it."""
        self.tell({"method": "custom", "content": "click"}, buffers)
        self.heard = b""
        while True:
            message = self.socket.recv()
            self.heard += message
            data = json.loads(deserialize_msg_from_ws_v1(message)[1][3]).get("data", {})
            if data.get("method") == "custom":
                return data["content"]

    def leave(self):
        """Close the websocket as a closing tab does."""
        if self.socket:
            self.socket.close(websocket.STATUS_GOING_AWAY)
