"""The state of the backups, and what each restore did."""

from contextlib import suppress

from flask import render_template, url_for

from fieldtally_core.records.problems import Json

from ..backup.archive import backup_blocks, timestamp
from ..backup.restore import with_name
from ..base import clock
from ..base.errors import Unavailable
from ..http.attachment import attachment
from ..http.context import data_folder
from ..store.backup_status import backup_status
from ..transfer.exports import Download
from .blueprint import ADMINISTRATOR, Pages, Reply, account, go_to, next_page

pages = Pages("backups")

_OVERDUE_HOURS = 48


@pages.on("GET", "/backups", allow=ADMINISTRATOR)
def show() -> Reply:
    store = data_folder().store
    restores = [
        one._replace(report=[with_name(store, line) for line in one.report])
        for one in store.restores.all()
    ]
    return render_template("backups.html", restores=restores)


@pages.on("POST", "/backups", allow=ADMINISTRATOR)
def download() -> Reply:
    blocks = backup_blocks(data_folder().path)
    next(blocks)
    return attachment(Download(f"fieldtally-{timestamp()}.zip", "application/zip", blocks))


@pages.on("POST", "/backups/acknowledgement", allow=ADMINISTRATOR)
def acknowledge() -> Reply:
    data_folder().store.restores.acknowledge(account().name)
    return go_to(next_page(url_for("overview.studies")))


@pages.app_template_global()
def unacknowledged_restore() -> str | None:
    # The page that says why the database cannot be read must not need it.
    with suppress(Unavailable):
        return data_folder().store.restores.unacknowledged()
    return None


@pages.app_template_global()
def latest_backup() -> Json:
    status = backup_status(data_folder().path)
    hours = None
    if status.good_at:
        hours = max(0, int(clock.seconds_between(status.good_at, clock.now()) // 3600))
    return status._asdict() | {"hours": hours, "overdue": hours is None or hours >= _OVERDUE_HOURS}
