"""All SQL, and the files of the data folder."""

from pathlib import Path

from .accounts import Accounts
from .credentials import Credentials
from .database import Connections
from .details import Details
from .erasure import Erasure
from .fits import Fits
from .log import Log
from .photos import Photos
from .reservations import Reservations
from .restores import Restores
from .summaries import Summaries
from .tablets import Tablets

DATABASE_FILE = "fieldtally.db"
TLS_FOLDER = "tls"


class Store:
    """Opens a data folder's database, migrating it. Raises `InputError` if it cannot be used."""

    def __init__(self, data: Path) -> None:
        self.connections = Connections(data / DATABASE_FILE)
        self.writing = self.connections.writing
        self.log = Log(self.connections)
        self.details = Details(self.connections)
        self.photos = Photos(data)
        self.erasure = Erasure(self.connections)
        self.fits = Fits(self.connections)
        self.summaries = Summaries(self.connections, self.fits)
        self.reservations = Reservations(self.connections, self.log)
        self.restores = Restores(self.connections)
        self.tablets = Tablets(self.connections)
        self.accounts = Accounts(self.connections)
        self.credentials = Credentials(self.connections)
