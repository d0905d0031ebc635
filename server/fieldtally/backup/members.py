"""The files in a backup, which someone may have unzipped and zipped again."""

import zipfile
import zlib
from pathlib import PurePosixPath

from ..store import DATABASE_FILE

UNREADABLE = (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, ValueError)


def members(bundle: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    """By their path in a data folder; none unless one database is nearest the top."""
    # PowerShell writes backslashes, and file managers zip the folder around the files.
    paths = {PurePosixPath(info.filename.replace("\\", "/")): info for info in bundle.infolist()}
    folders = [path.parent for path in paths if path.name == DATABASE_FILE]
    depth = min((len(folder.parts) for folder in folders), default=0)
    top = [folder for folder in folders if len(folder.parts) == depth]
    return {
        str(path.relative_to(top[0])): info
        for path, info in paths.items()
        if len(top) == 1 and path.is_relative_to(top[0])
    }
