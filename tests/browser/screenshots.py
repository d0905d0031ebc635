"""Takes the field guide's screenshots from the demo: `python -m tests.browser.screenshots`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from fieldtally_core.reporting.language import LANGUAGES, Translator
from tests.browser.chromium import launch
from tests.browser.tablet import Tablet
from tests.running import RunningDemo

IMAGES = Path(__file__).parents[2] / "docs/images"


def photograph(browser, demo, language):
    t = Translator(language)
    page = browser.new_page(viewport={"width": 360, "height": 700}, locale=language)

    def shoot(name):
        picture = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
        small = picture.quantize(96, Image.Quantize.FASTOCTREE)
        small.save(IMAGES / f"tablet-{name}.{language}.png", optimize=True)

    tablet = Tablet(page, demo.url).enrol(demo.study("Warble")[1].split("/")[-1])
    shoot("continue")
    tablet.go_offline()
    for _ in range(3):
        page.locator(".visits.needed .row:not(:has(.badge))").first.click()
        tablet.fill({t("herds_app.examined"): page.locator(".farm dd").nth(1).inner_text()})
        page.locator(".subject").click()
        page.locator(".toast").wait_for(state="hidden")
        shoot("count")
        tablet.save()
    page.locator(".toast").wait_for(state="hidden")
    for tab in ("records", "handover"):
        tablet.tap(t(f"app.{tab}"))
        shoot(tab)
    tablet.go_online()
    tablet.home()
    tablet.wait_until_synced()
    shoot("stop")


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        chromium = launch(playwright)
        for language in LANGUAGES:
            with RunningDemo(Path(folder) / language) as running:
                photograph(chromium, running, language)
