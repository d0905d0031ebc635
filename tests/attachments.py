"""Simulated photos, and the fields that a survey might add."""

import hashlib
import io

import numpy as np
from PIL import Image

FIELDS = [
    {"name": "tube", "label": "Tube number", "type": "text", "kind": "herd_count"},
    {"name": "length", "label": "Length (cm)", "type": "number", "minimum": 0, "maximum": 50},
    {"name": "calves", "label": "Calves", "type": "integer", "kind": "herd_count", "minimum": 0},
    {"name": "breed", "label": "Breed", "type": "choice", "choices": ["Salers", "Aubrac"]},
    {"name": "treated", "label": "Treated", "type": "yes_no"},
    {"name": "turned_out", "label": "Turned out", "type": "date", "minimum": "2026-01-01"},
]
VALUES = {
    "tube": "007",
    "length": 1.5,
    "calves": 3,
    "breed": "Aubrac",
    "treated": False,
    "turned_out": "2026-04-02",
}


def picture(seed=0, size=(64, 48), format_="JPEG", **options):
    """Noise, which compresses worse than any real scene."""
    pixels = np.random.default_rng(seed).integers(0, 256, (size[1], size[0], 3), np.uint8)
    Image.fromarray(pixels).save(file := io.BytesIO(), format_, **options)
    return file.getvalue()


def from_a_camera(size=(2000, 1500)):
    """Taken upright by a camera that stores it on its side, and names itself."""
    exif = Image.Exif()
    exif[0x0112], exif[0x0110] = 6, "Camera of a technician"
    return picture(size=size, exif=exif, quality=90)


def name_of(content):
    return hashlib.sha256(content).hexdigest()


def files_holding(folder, *texts):
    """The files of a data folder, backups aside, in whose bytes any of these is."""
    files = [path for path in folder.rglob("*") if path.is_file() and "backups" not in path.parts]
    needles = [text if isinstance(text, bytes) else text.encode() for text in texts]
    return [path.name for path in files if any(map(path.read_bytes().__contains__, needles))]
