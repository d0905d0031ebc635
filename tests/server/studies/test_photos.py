import csv
import io
import zipfile

import pytest
import requests
from PIL import Image

from fieldtally.client import ApiError
from fieldtally.studies.photos import reduced
from tests.attachments import from_a_camera, name_of, picture
from tests.survey import Survey, count

JPEG = picture()


def put(survey, name, content):
    url = f"{survey.server.url}/api/v1{survey.path}/photos/{name}"
    headers = {"Authorization": f"Bearer {survey.tablet.token}"}
    return requests.put(url, data=content, headers=headers, timeout=60)


def test_photo_comes_back_as_it_was_sent_and_only_in_its_own_study(survey):
    name = survey.tablet.put_photo(survey.id, JPEG)
    assert survey.tablet.put_photo(survey.id, JPEG) == name == name_of(JPEG)
    assert survey.coordinator.photo(survey.id, name.upper()) == JPEG
    with pytest.raises(ApiError, match="404 no_such_photo"):
        survey.coordinator.photo(Survey(survey.server).id, name)


@pytest.mark.parametrize(
    ("content", "name", "refusal"),
    [
        (JPEG, name_of(b"another"), (422, "photo_misnamed")),
        (JPEG, "cow.jpg", (422, "not_a_photo_name")),
        (picture(format_="PNG"), None, (415, "not_a_jpeg")),
        (JPEG[:-300], None, (415, "not_a_jpeg")),
        (b"\xff\xd8\xff<html>", None, (415, "not_a_jpeg")),
        (b"", None, (415, "not_a_jpeg")),
        (JPEG + bytes(2**21), None, (413, "photo_too_large")),
    ],
    ids=["misnamed", "no hash", "png", "cut", "only begins so", "empty", "large"],
)
def test_bad_photo_is_refused_and_its_record_stays(survey, content, name, refusal):
    record = count(survey.herds[0], photos=[name_of(content)])
    survey.send(record)
    reply = put(survey, name or name_of(content), content)
    assert (reply.status_code, reply.json()["code"]) == refusal
    assert survey.standings(record) == ["counts"]
    with pytest.raises(ApiError, match="404"):
        survey.tablet.photo(survey.id, name_of(content))


def test_export_has_the_photos_that_count_and_lists_those_awaited(survey):
    kept, rejected, awaited = (picture(seed) for seed in range(3))
    first = count(survey.herds[0], photos=[name_of(kept), name_of(awaited)])
    other = count(survey.herds[1], photos=[name_of(rejected)])
    # As release 1's app corrects it.
    survey.send(first, other, count(survey.herds[0], 1, supersedes=first["id"]))
    survey.review("reject", other)
    for photo in (kept, rejected):
        survey.tablet.put_photo(survey.id, photo)
    url = f"{survey.server.url}/api/v1{survey.path}/downloads/photos.zip"
    headers = {"Authorization": f"Bearer {survey.coordinator.token}"}
    bundle = zipfile.ZipFile(io.BytesIO(requests.get(url, headers=headers, timeout=60).content))
    assert bundle.namelist() == [f"{name_of(kept)}.jpg", "photos.csv"]
    assert bundle.read(f"{name_of(kept)}.jpg") == kept
    rows = csv.DictReader(io.StringIO(bundle.read("photos.csv").decode("utf-8-sig")))
    assert [(row["photo_file"], row["animals_infested"]) for row in rows] == [
        (f"{name_of(kept)}.jpg", "1"),
        ("", "1"),
    ]


def test_picture_from_the_desk_is_made_small_and_upright_with_no_exif():
    name, content = reduced(from_a_camera())
    image = Image.open(io.BytesIO(content))
    assert name == name_of(content)
    assert 150_000 < len(content) <= 300_000
    assert image.height / image.width == pytest.approx(4 / 3, abs=0.01)
    assert b"Exif" not in content
