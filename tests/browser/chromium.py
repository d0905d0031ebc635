"""Starting Chromium: the one on PATH, or else Playwright's."""

import os
import shutil
import signal
import subprocess
import time

MADE_UP_HOST = "laptop.test"
"""Leads to loopback, but unlike `localhost` gets none of the privileges of HTTPS."""

_UNWANTED_FEATURES = [
    # The address bar's own pages cost each browser context two seconds of processor.
    "InitialWebUI", "PreloadTopChromeWebUI", "WebUIOmniboxAimPopup", "WebUIOmniboxPopup",
    "WebUIReloadButton", "SpareRendererForSitePerProcess",
    # This list replaces Playwright's, so it repeats what matters there.
    "AimEnabled", "AvoidCorsURLLoaderRestartOnRedirect", "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose", "HttpsFirstBalancedModeAutoEnable", "HttpsUpgrades",
    "LensOverlay", "MediaRouter", "NetworkTimeServiceQuerying", "OptimizationHints",
    "PaintHolding", "PreconnectToSearch",
]  # fmt: skip

ARGUMENTS = [
    f"--disable-features={','.join(_UNWANTED_FEATURES)}",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    f"--host-resolver-rules=MAP {MADE_UP_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1,"
    " EXCLUDE localhost",
]


def executable(playwright):
    on_path = map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))
    return next(filter(None, on_path), playwright.chromium.executable_path)


def launch(playwright, *arguments):
    """The same engine without its windows, where there is one: each context costs far less."""
    path = shutil.which("chromium-headless-shell") or executable(playwright)
    return playwright.chromium.launch(executable_path=path, args=[*ARGUMENTS, *arguments])


class MortalBrowser:
    """A Chromium with its profile on disk, which can be killed as a dead battery would."""

    def __init__(self, playwright, profile):
        self._playwright = playwright
        self._profile = profile
        self._process = None

    def start(self):
        """Returns the profile's browser context."""
        port_file = self._profile / "DevToolsActivePort"
        port_file.unlink(missing_ok=True)
        options = ["--headless", "--no-sandbox", "--disable-dev-shm-usage"]
        options += ["--lang=en", "--remote-debugging-port=0", f"--user-data-dir={self._profile}"]
        self._process = subprocess.Popen(
            [executable(self._playwright), *ARGUMENTS, *options, "--no-startup-window"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        deadline = time.monotonic() + 60
        while not (port_file.exists() and "\n" in port_file.read_text()):
            assert time.monotonic() < deadline, "Chromium did not start"
            time.sleep(0.05)
        port = port_file.read_text().split()[0]
        return self._playwright.chromium.connect_over_cdp(f"http://127.0.0.1:{port}").contexts[0]

    def kill(self):
        if self._process:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
            self._process = None
