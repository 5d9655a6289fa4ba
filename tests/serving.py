"""The server as a real process on the loopback address, and a client for it."""

import base64
import http.client
import json
import os
import re
import signal
import subprocess
import sys
import time
from typing import NamedTuple
from urllib.parse import urlencode


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        assert self.headers["Content-Type"].startswith("application/json")
        return json.loads(self.body)

    @property
    def content(self):
        assert self.status == 200, self.body
        content = self.json["content"]
        return base64.b64decode(content) if self.json["encoding"] == "base64" else content.encode()


def multipart(fields):
    """A value is text, a path to upload, or a name with its bytes; a list repeats the field."""
    body = b""
    for name, values in fields.items():
        for value in values if isinstance(values, list) else [values]:
            value = (value.name, value.read_bytes()) if isinstance(value, os.PathLike) else value
            file, data = (
                (f'; filename="{value[0]}"', value[1])
                if isinstance(value, tuple)
                else ("", str(value).encode())
            )
            body += (
                f'--=cut=\r\nContent-Disposition: form-data; name="{name}"{file}\r\n\r\n'.encode()
                + data
                + b"\r\n"
            )
    return body + b"--=cut=--\r\n", {"Content-Type": 'multipart/form-data; boundary="=cut="'}


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.03)


class Server:
    def __init__(self, folder, *options, **environment):
        self.folder = folder
        self.process = subprocess.Popen(
            [
                sys.executable,
                "-m",
                "hmidi_bridge",
                "serve",
                "--port",
                "0",
                "--dir",
                folder,
                "--no-browser",
                *options,
            ],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | environment,
            start_new_session=True,
        )
        self.url, port = re.search(r"(http://127\.0\.0\.1:(\d+))/", self.process.stdout.readline()).groups()
        self.port = int(port)

    def connect(self):
        return http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)

    def send(self, method, path, body=None, headers=None):
        connection = self.connect()
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())
        finally:
            connection.close()

    def post(self, path, **fields):
        return self.send("POST", path, *multipart(fields))

    def query(self, path, **fields):
        return self.send("POST", f"{path}?{urlencode(fields, doseq=True)}")

    def doing(self, ticket):
        return self.send("GET", f"/progress?ticket={ticket}").json["doing"]

    def stop(self):
        """As Ctrl+C does. The pipes end only when the workers, which share one, have ended too."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGINT) if os.name == "posix" else self.process.terminate()
        return self.process.communicate(timeout=30)[1]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if not self.process.stderr.closed:
            assert self.stop() == ""
