"""A real server process for tests and benchmarks."""

import socket
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import requests

from fieldtally.access.accounts import new_api_token
from fieldtally.client import Client
from fieldtally.data_folder import DataFolder

FIELDTALLY = [sys.executable, "-m", "fieldtally"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    """Returns the first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return value


class RunningServer:
    """`fieldtally serve` on loopback. It keeps its port when started again."""

    def __init__(self, data: Path, *options, **popen_options):
        self.data, self.options, self.popen_options = data, options, popen_options
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = data.parent / f"{data.name}.log"
        self.process = None
        with closing(DataFolder(data)) as data_folder:
            self.token = new_api_token(data_folder)
        self.client = Client(self.url, self.token)

    def command(self):
        return ["serve", "--data", str(self.data), "--port", str(self.port), *self.options]

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*FIELDTALLY, *self.command()], stdout=log, stderr=log, **self.popen_options
            )
        wait_until(self._healthy, 120)
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait()

    def kill(self):
        self.process.kill()
        self.process.wait()
        wait_until(lambda: not self._listening())

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()

    def _listening(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def _healthy(self):
        assert self.process.poll() is None, self.log.read_text()
        return self._listening() and requests.get(f"{self.url}/api/v1/health", timeout=60).ok


class RunningDemo(RunningServer):
    """`fieldtally demo`. `printed` is what it tells the user."""

    def command(self):
        return ["demo", "--port", str(self.port)]

    def start(self):
        super().start()
        wait_until(lambda: "API token: " in self.log.read_text())
        self.printed = self.log.read_text()
        self.token = self.printed.split("API token: ")[1].split()[0]
        self.client = Client(self.url, self.token)
        return self

    def __exit__(self, *_):
        self.stop()

    def study(self, words):
        """The id and the tablet link of the study that has these words in its name."""
        studies = self.client.request("GET", "/studies")["studies"]
        study = next(study for study in studies if words in study["name"])
        return study["id"], self.printed.split(study["name"])[1].split("Tablet: ")[1].split()[0]


class RunningLaptop(RunningServer):
    """`fieldtally serve --lan`, on loopback. `url` is its plain HTTP port."""

    def command(self):
        self.https_port = free_port()
        ports = ["--port", str(self.https_port), "--http-port", str(self.port)]
        return ["serve", "--lan", "--host", "127.0.0.1", "--data", str(self.data), *ports]

    def start(self):
        super().start()
        wait_until(lambda: "and then use " in self.log.read_text())
        self.name = self.log.read_text().split("and then use https://")[1].split(":")[0]
        return self
