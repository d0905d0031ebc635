"""The coordinator's pages, driven as a coordinator would."""

from playwright.sync_api import expect

from tests.browser.tablet import Screen


class Coordinator(Screen):
    def open(self, path="/"):
        self.page.goto(self.url + path)
        return self

    def sign_in(self, name, password):
        self.page.fill("#name", name)
        self.page.fill("#password", password)
        self.page.keyboard.press("Enter")
        self.page.locator("#studies").wait_for()
        return self

    def tab(self, name):
        self.page.locator(".tabs").get_by_role("link", name=name).click()
        expect(self.page.locator(".tabs [aria-current]")).to_contain_text(name)

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text)

    def choose_file(self, content, name="table.csv"):
        self.page.set_input_files(
            "[type=file]", {"name": name, "mimeType": "text/csv", "buffer": content}
        )
