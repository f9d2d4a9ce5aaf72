"""A subscriber's webhook receiver and a mail server, on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import takewhile
from socketserver import StreamRequestHandler, ThreadingTCPServer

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


class MailServer(ThreadingTCPServer):
    """Enough of SMTP to take a message, or to refuse every one."""

    daemon_threads = True

    class Handler(StreamRequestHandler):
        def handle(self):
            self.server.refused += self.server.refusing
            self.wfile.write(b"421 Not now\r\n" if self.server.refusing else b"220 Ready\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354 Go on\r\n")
                    self.server.messages.append(b"".join(takewhile(b".\r\n".__ne__, self.rfile)).decode())
                self.wfile.write(b"250 Done\r\n")

    def __init__(self):
        super().__init__(("127.0.0.1", 0), self.Handler)
        self.url, self.messages, self.refusing, self.refused = (
            f"smtp://127.0.0.1:{self.server_address[1]}",
            [],
            False,
            0,
        )
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()
