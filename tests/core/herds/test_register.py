import pytest

from fieldtally_core.files.tables import read_objects
from fieldtally_core.herds.records.register import RegisterRowSchema
from fieldtally_core.records.fields import load
from fieldtally_core.records.problems import InputError

SCHEMA = RegisterRowSchema()
FARM = {
    "herd": "02215031",
    "village": "Séno",
    "name": "GAEC du Pré",
    "phone": "02 61 91 00 01",
    "address": "Le Grand Pré",
    "latitude": 48.451,
    "longitude": -2.7614,
    "herd_size": 64,
}


def rows(text):
    return [row.values for row in read_objects(text.encode(), SCHEMA).checked()]


@pytest.mark.parametrize(
    "text",
    [
        "Herd,Town,Owner,Phone number,Street,Lat,Lng,Cattle,Dog\n"
        "02215031,Séno,GAEC du Pré,02 61 91 00 01,Le Grand Pré,48.451,-2.7614,64,bites\n",
        "N° EDE;Commune;Éleveur;Tél.;Adresse;Latitude;Longitude;Effectif;Dog\n"
        "02215031;Séno;GAEC du Pré;02 61 91 00 01;Le Grand Pré;48,451;-2,7614;64;bites\n",
    ],
)
def test_english_and_french_headers_are_recognised_and_other_columns_kept(text):
    assert rows(text) == [FARM | {"details": {"Dog": "bites"}}]


def test_second_phone_and_repeated_header_are_kept_and_blanks_left_out():
    assert rows("herd,Téléphone,Portable,Vet,Vet\n1,01,06,A,B\n2,,,,\n") == [
        {
            "herd": "1",
            "village": "",
            "phone": "01",
            "details": {"Portable": "06", "Vet": "A", "Vet (5)": "B"},
        },
        {"herd": "2", "village": ""},
    ]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ({"latitude": 48.0}, "herd_half_position"),
        ({"latitude": 6_800_000, "longitude": 0}, "too_large"),
        ({"details": {"dog": 1}}, "not_text"),
        ({"details": ["dog"]}, "not_an_object"),
    ],
)
def test_impossible_details_are_refused(row, code):
    with pytest.raises(InputError) as refusal:
        load(SCHEMA, {"herd": "1"} | row)
    assert [problem.code for problem in refusal.value.problems] == [code]
