"""A visitor with no browser, who speaks HTTP and the kernel's protocol to a test's own server."""

import json
import re
import uuid

import requests
import websocket
from serving import PATIENCE

# A notebook's cell: a button that counts its clicks, in the kernel.
COUNTER = """
import anywidget, traitlets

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
    widget.send({"count": widget.count, "note": widget.note, "bytes": sum(map(len, buffers))})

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
            timeout=PATIENCE,
            http_no_proxy=["*"],
            **options,
        )

    def send(self, kind, content, channel="shell"):
        """Send a message to the kernel."""
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "", "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        self.socket.send(json.dumps({**message, "channel": channel}))

    def click(self):
        """Click the counter, and return its answer. `heard` then has every message up to it."""
        data = {"method": "custom", "content": "click"}
        self.send("comm_msg", {"comm_id": self.model_id, "data": data})
        self.heard = []
        while True:
            self.heard.append(json.loads(self.socket.recv()))
            data = self.heard[-1]["content"].get("data", {})
            if data.get("method") == "custom":
                return data["content"]

    def leave(self):
        """Close the websocket as a closing tab does."""
        if self.socket:
            self.socket.close(websocket.STATUS_GOING_AWAY)
