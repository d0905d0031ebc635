"""Takes the coordinator's guide's screenshots: `python -m tests.browser.desk_screenshots`."""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from fieldtally.client import new_record
from fieldtally.demo import ACCOUNT, PASSWORD
from tests.browser.chromium import launch
from tests.browser.desk import Coordinator
from tests.browser.screenshots import IMAGES
from tests.running import RunningDemo


def count(herd, examined, infested=0, **more):
    data = {"herd": herd, "animals_examined": examined, "animals_infested": infested}
    return new_record("herd_count", data, **more)


def shoot(desk, name):
    """In both languages, ending in English."""
    for other, suffix in (("Français", ".fr"), ("English", "")):
        desk.tap(other)
        desk.page.wait_for_load_state("networkidle")
        save(desk, name + suffix)


def save(desk, name):
    desk.page.wait_for_function("() => [...document.images].every((image) => image.complete)")
    picture = Image.open(io.BytesIO(desk.page.screenshot())).convert("RGB")
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(
        IMAGES / f"desk-{name}.png", optimize=True
    )


def photograph(browser, demo):
    """The three visits that the demo lacks come in: one doubly corrected, and one impossible."""
    study_id, page = (
        demo.study("Warble")[0],
        browser.new_page(viewport={"width": 1100, "height": 820}),
    )
    herds = [draw["herd"] for draw in demo.client.draws(study_id)]
    left = [herds[position - 1] for position in (88, 163, 199)]
    east, west = (
        demo.client.enrol(demo.client.invite(study_id), f"Team {side}") for side in ("east", "west")
    )
    original = count(left[0], 60)
    east.sync(study_id, [original, count(left[1], 60), count(left[2], 0, infested=60)])
    for team, examined in ((east, 61), (west, 62)):
        team.sync(study_id, [count(left[0], examined, supersedes=original["id"])])
    desk = Coordinator(page, demo.url).open().sign_in(ACCOUNT, PASSWORD)
    shoot(desk.open(f"/studies/{study_id}/review"), "review")
    desk.tap("Mend")
    desk.fill({"Animals examined": 60, "Animals infested": 0})
    desk.fill({"Reason for the change": "The two were swapped"})
    desk.tap("Save")
    page.get_by_role("button", name="Keep this version").first.click()
    page.get_by_role("button", name="Keep this version").first.wait_for(state="detached")
    shoot(desk.open(f"/studies/{study_id}"), "results")


if __name__ == "__main__":
    with (
        sync_playwright() as playwright,
        tempfile.TemporaryDirectory() as folder,
        RunningDemo(Path(folder) / "demo") as running,
    ):
        photograph(launch(playwright), running)
