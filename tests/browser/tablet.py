"""The tablet app, driven as a technician would."""

from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}
PATIENCE_MS = 30_000
_SERVER_AGREES = """{
  const text = Response.prototype.text;
  Response.prototype.text = async function () {
    const now = `"server_time":"${new Date().toISOString()}"`;
    return (await text.call(this)).replace(/"server_time": ?"[^"]*"/, now);
  };
}"""
# The address changes at once, and the screen only when the browser gets round to saying so.
_NOTE_SCREEN = "drawn = location.hash; addEventListener('hashchange', () => drawn = location.hash)"

expect.set_options(timeout=PATIENCE_MS)


class Screen:
    """A page whose script errors are noted."""

    def __init__(self, page, url):
        self.page = page
        self.url = url
        self.crashes = []
        page.on("pageerror", lambda error: self.crashes.append(error.stack))
        page.on("console", self._note_console)

    def _note_console(self, message):
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.crashes.append(message.text)

    def travel_to(self, moment):
        """Sets the clock, with the server's seeming to agree. Takes effect on the next load."""
        self.page.clock.set_system_time(moment)
        self.page.add_init_script(_SERVER_AGREES)

    def tap(self, name):
        """The button or link of exactly this name."""
        button = self.page.get_by_role("button", name=name, exact=True)
        button.or_(self.page.get_by_role("link", name=name, exact=True)).click()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def fill(self, values):
        for label, value in values.items():
            self.field(label).fill(str(value))

    def download(self, name):
        with self.page.expect_download(timeout=120_000) as started:
            self.tap(name)
        return started.value.path().read_bytes()


class Tablet(Screen):
    def __init__(self, page, url):
        super().__init__(page, url)
        self.decision = page.locator(".decision")
        self.sync_bar = page.locator(".sync")
        page.add_init_script(_NOTE_SCREEN)

    def tap(self, name):
        super().tap(name)
        self._wait_until_drawn()

    def _wait_until_drawn(self):
        self.page.wait_for_function("() => (window.drawn ?? location.hash) === location.hash")

    def open(self, route=""):
        self.page.goto(f"{self.url}/app/#/{route}")
        return self

    def enrol(self, code, name=None):
        """Follows an invite's link, and waits for the server's first word."""
        self.open(f"enrol/{code}")
        if name:
            self.page.locator("form input").last.fill(name)
        self.page.locator("form button").click()
        self.wait_until_synced()
        return self

    def wait_until_installed(self):
        """Until the app would open with no network."""
        self.page.wait_for_function("() => navigator.serviceWorker.controller")

    def go_offline(self):
        self.wait_until_installed()
        self.page.context.set_offline(True)

    def go_online(self):
        self.page.context.set_offline(False)

    def save(self):
        """Taps Save, and waits for the form to be left."""
        form = self.page.locator("form").element_handle()
        self.page.locator(".save .buttons button").first.click()
        form.wait_for_element_state("hidden")

    def wait_until_uncovered(self):
        """A tap that changes the screen covers its own place for a moment."""
        expect(self.page.locator(".cover")).to_have_count(0)

    def sees(self, text):
        expect(self.page.locator("#app")).to_contain_text(text)

    def sync(self):
        self.sync_bar.get_by_role("button").click()
        self.wait_until_synced()

    def wait_until_synced(self):
        """On the home screen: nothing waits, and the last exchange ended well."""
        idle = ".sync[aria-busy=false]:not(.waiting):not(:has(small))"
        self.page.locator(f"{idle} ~ .decision[data-source=server]").wait_for()

    def open_record(self, text):
        """The latest own record whose row has this text."""
        self.tap("Records")
        self.page.locator(".row", has_text=text).first.click()

    def _open_hand_over(self):
        """By its tab: an alert may link to it too."""
        self.page.locator("nav").get_by_role("link", name="Hand over").click()
        self._wait_until_drawn()

    def saved_file(self):
        self._open_hand_over()
        return self.download("Save the file")

    def take(self, content):
        """A hand-over file. It is not stored yet on return."""
        self._open_hand_over()
        file = {"name": "records.json", "mimeType": "application/json", "buffer": content}
        self.field("Take a file").set_input_files(file)

    def home(self):
        self.page.evaluate("() => { location.hash = location.hash.split('/', 3).join('/') }")
        self._wait_until_drawn()
        self.decision.wait_for()
