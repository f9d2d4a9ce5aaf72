"""A subscriber's webhook receiver, on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from tests.services.servers import free_port


class Receiver:
    def __init__(self):
        self.port, self.calls, self.status, self.server = free_port(), [], 200, None
        self.url = f"http://127.0.0.1:{self.port}/hook"

    @property
    def events(self):
        return [json.loads(body) for _, body in self.calls]

    def start(self):
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                receiver.calls.append((self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(receiver.status)
                self.send_header("Location", receiver.url)
                self.end_headers()

            def log_message(self, *args):
                """Quiet."""

        self.server = HTTPServer(("127.0.0.1", self.port), Handler)
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def stop(self):
        if self.server:
            self.server.shutdown()
            self.server.server_close()
            self.server = None
