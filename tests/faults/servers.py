"""The simulation's servers: a real process, and one in this process where bugs can be planted."""

import threading
import time
from contextlib import suppress

import requests

from fieldtally.access.accounts import new_api_token
from fieldtally.data_folder import DataFolder
from fieldtally.serving.app import create_app
from tests.running import RunningServer


class RealServer:
    def __init__(self, data):
        self.data, self._process = data, RunningServer(data)
        self.token, self.start, self.kill = (
            self._process.token,
            self._process.start,
            self._process.kill,
        )

    def call(self, method, path, token, body=None):
        url, headers = f"{self._process.url}/api/v1{path}", {"Authorization": f"Bearer {token}"}
        reply = requests.request(method, url, headers=headers, json=body, timeout=60)
        assert reply.ok, reply.text
        return reply.json() if reply.content else None

    def kill_during(self, request, chance):
        def send():
            with suppress(requests.RequestException):
                self.call(*request)

        sender = threading.Thread(target=send)
        sender.start()
        time.sleep(chance.uniform(0, 0.01))
        self.kill()
        sender.join()


class PowerCut(BaseException):
    pass


class InnerServer:
    def __init__(self, data):
        self.data = data
        self.start()
        self.token = new_api_token(self._folder)
        self.kill()

    def start(self):
        self._folder = DataFolder(self.data)
        self._client = create_app(self._folder).test_client()

    def kill(self):
        self._folder.close()

    def call(self, method, path, token, body=None):
        headers = {"Authorization": f"Bearer {token}"}
        reply = self._client.open(f"/api/v1{path}", method=method, headers=headers, json=body)
        assert reply.status_code < 300, reply.text
        return reply.get_json(silent=True)

    def kill_during(self, request, chance):
        """Once the entries are written and before they are committed."""
        append = self._folder.store.log.append

        def cut(*arguments):
            append(*arguments)
            raise PowerCut

        self._folder.store.log.append = cut
        with suppress(PowerCut):
            self.call(*request)
        self.kill()
