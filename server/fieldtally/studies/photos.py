"""A study's photos. One may arrive before or after the record that names it."""

import hashlib
import io
from pathlib import Path

from PIL import Image, ImageOps

from fieldtally_core.records.problems import InputError
from fieldtally_core.records.record import SHA256

from ..base.errors import Conflict, NotFound, TooLarge, Unsupported
from ..data_folder import DataFolder
from ..state.erasing import is_named

MAX_PHOTO_BYTES = 2 * 2**20
MAX_PIXELS = 64_000_000
_REDUCED_BYTES = 300_000
_REDUCED_SIDE = 1600
_UNREADABLE = (OSError, ValueError, SyntaxError, Image.DecompressionBombError)


def store_photo(folder: DataFolder, study_id: str, name: str, content: bytes) -> None:
    """Raises `InputError`. Storing one again changes nothing."""
    check_photo(name, content)
    name = name.lower()
    # Under the study's lock, so that an erasure cannot come between the check and the file.
    with folder.states.reading(study_id) as state:
        if name in state.erasures.photos and not is_named(state, name):
            raise Conflict("photo_erased")
        folder.store.photos.keep(study_id, name, content)


def check_photo(name: str, content: bytes) -> None:
    if not SHA256.fullmatch(name):
        raise InputError("not_a_photo_name")
    if len(content) > MAX_PHOTO_BYTES:
        raise TooLarge("photo_too_large", megabytes=MAX_PHOTO_BYTES >> 20)
    if hashlib.sha256(content).hexdigest() != name.lower():
        raise InputError("photo_misnamed")
    # At an eighth of its size, which is enough to find a file that was cut short.
    _decoded(content, ["JPEG"], 1, Unsupported("not_a_jpeg"))


def photo_file(folder: DataFolder, study_id: str, name: str) -> Path:
    folder.states.protocol(study_id)
    if not (SHA256.fullmatch(name) and folder.store.photos.has(study_id, name.lower())):
        raise NotFound("no_such_photo")
    return folder.store.photos.path(study_id, name.lower()).absolute()


def reduced(content: bytes) -> tuple[str, bytes]:
    """A picture as a tablet would send it, upright and with no EXIF, and its name."""
    refusal = Unsupported("not_a_picture", "photos")
    picture = _decoded(content, ["JPEG", "PNG", "WEBP"], _REDUCED_SIDE, refusal).convert("RGBA")
    # A new image has none of the old one's metadata.
    image = Image.new("RGB", picture.size, "white")
    image.paste(picture, mask=picture)
    side = _REDUCED_SIDE
    while True:
        image.thumbnail((side, side))
        image.save(file := io.BytesIO(), "JPEG", quality=75)
        if file.tell() <= _REDUCED_BYTES:
            return hashlib.sha256(file.getvalue()).hexdigest(), file.getvalue()
        side = max(image.size) * 4 // 5


def _decoded(content: bytes, formats: list[str], side: int, refusal: InputError) -> Image.Image:
    try:
        image = Image.open(io.BytesIO(content), formats=formats)
        if image.width * image.height <= MAX_PIXELS:
            image.draft(None, (side, side))
            image.load()
            return ImageOps.exif_transpose(image) if side > 1 else image
    except _UNREADABLE:
        raise refusal from None
    raise TooLarge("photo_too_many_pixels", megapixels=MAX_PIXELS // 10**6)
