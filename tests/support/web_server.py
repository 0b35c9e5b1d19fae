"""A real HTTP server on loopback, to stand for a webhook's receiver or a polled address."""

import threading
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


@dataclass
class Seen:
    path: str
    headers: Message
    body: bytes


class WebServer:
    """Keeps its `requests`. `answer(request)` gives the status, the headers and the body.

    A body that is not bytes is sent piece by piece, with no length. `closing` is set at the end,
    for answers that hang.
    """

    def __init__(self, tls=None):
        self.requests = []
        self.answer = lambda request: (200, {}, b"")
        self.closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.owner = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.closing.set()
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        length = int(self.headers.get("Content-Length", 0))
        request = Seen(self.path, self.headers, self.rfile.read(length))
        self.server.owner.requests.append(request)
        status, headers, body = self.server.owner.answer(request)
        if isinstance(body, bytes):
            headers, body = {"Content-Length": len(body)} | headers, [body]
        with suppress(OSError):
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, str(value))
            self.end_headers()
            for piece in body:
                self.wfile.write(piece)

    do_POST = do_GET

    def log_message(self, *args):
        pass
