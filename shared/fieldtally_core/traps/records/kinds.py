"""What a trapping study records."""

from functools import lru_cache
from typing import Any

from marshmallow import validates_schema

from ...records.fields import Choice, Count, Items, Label, Measure, StrictSchema, Text, refuse
from ...records.problems import Json
from .tags import UNMARKED, plain_key, tag_key

ROUND, CAPTURE, PLOT, MERGE = "trap_round", "capture", "habitat_plot", "tag_merge"
STATES = ("occupied", "sprung", "not_set", "empty")
MAX_TRAPS = 2500

_HEADERS = {
    "trap": ["trap id", "trap number", "station", "n° piège", "numéro de piège", "point",
             "detector", "trap coordinate"],
    "tag": [
        "tag id", "pit", "pit tag", "animal", "animal id", "individual", "transponder", "chip",
        "individu", "puce", "transpondeur", "bague", "identifiant", "n° puce", "marque", "ear tag",
        "tag number",
    ],
    "species": ["sp", "taxon", "species id"],
    "age": ["age class", "classe d'âge"],
    "weight_g": ["weight", "wgt", "mass", "body mass", "poids", "masse"],
    "marking": ["new", "nouveau", "new or recaptured", "nouveau ou recapturé", "marquage"],
    "fate": ["released", "relâché", "relâchée", "devenir"],
    "plot": ["plot id", "quadrat", "parcelle", "n° placette"],
    "use": ["used", "habitat", "group", "fréquenté", "utilisé", "milieu", "groupe"],
    "small_trees": [
        "trees under 10 cm", "trees_under_10", "under 10 cm", "petits arbres",
        "arbres de moins de 10 cm",
    ],
    "large_trees": [
        "trees over 10 cm", "trees_over_10", "over 10 cm", "big trees", "gros arbres",
        "arbres de plus de 10 cm",
    ],
    "canopy_opening": ["canopy", "canopy openness", "canopée", "ouverture"],
    "area_m2": ["plot area", "area", "superficie"],
    "x": ["x (m)", "easting", "est"],
    "y": ["y (m)", "northing", "nord"],
    "latitude": ["lat", "decimal latitude", "GPS latitude"],
    "longitude": ["lon", "long", "lng", "decimal longitude", "GPS longitude"],
    "area": ["line", "transect", "sector", "ligne", "secteur", "zone"],
    "reason": ["motif", "raison"],
}  # fmt: skip
"""What people's tables call each field, besides its label in the catalogue."""
_FALLBACKS = {
    "species": ["taxon id", "species code", "scientific name"],
    "sex": ["sx", "gender"],
    "age": ["life stage"],
}
"""Headers that do where a table has none of those."""
_UNKNOWN = ["u", "?", "i", "ind", "nd", "unk", "indéterminé", "inconnu", "inconnue"]
_SPELLINGS = {
    "sex": {"female": ["f", "fem", "♀"], "male": ["m", "♂"], "unknown": _UNKNOWN},
    "age": {
        "adult": ["a", "ad"],
        "subadult": ["s", "sa", "sub"],
        "juvenile": ["j", "juv", "young", "jeune"],
        "unknown": _UNKNOWN,
    },
    "marking": {
        "new": ["n", "yes", "oui", "true", "1", "*", "nouvelle", "y", "vrai"],
        "recaptured": ["r", "recap", "recapture", "recapturée", "no", "non", "false", "0"],
    },
    "fate": {
        # NEON's processed, escaped and nontarget animals all left the trap alive.
        "released": [
            "yes", "y", "oui", "o", "true", "vrai", "1", "relâchée", "alive", "vivant", "processed",
            "escaped", "échappé", "échappée", "nontarget",
        ],
        "dead": ["d", "died", "morte"],
        "removed": [
            "no", "n", "non", "false", "faux", "0", "kept", "not released", "non relâché",
            "collected", "euthanized", "euthanised",
        ],
    },
    "use": {
        "used": ["yes", "oui", "true", "1", "utilisé", "fréquentée"],
        "unused": ["no", "non", "false", "0", "not used", "non utilisé", "non fréquentée"],
    },
}  # fmt: skip


def headed(name: str) -> Json:
    return {"aliases": _HEADERS.get(name, []), "fallbacks": _FALLBACKS.get(name, [])}


def _choice(name: str, **options: Any) -> Choice:
    spellings = _SPELLINGS[name]
    return Choice(list(spellings), metadata={**headed(name), "spellings": spellings}, **options)


@lru_cache(maxsize=8192)
def trap_key(trap: str) -> str:
    """What two spellings of one trap share: `c 4` is `C4`."""
    return plain_key(trap)


def is_occasion(round_: Json) -> bool:
    """A round is a night of trapping, even with no capture, unless none of its traps was set."""
    return not round_.get("not_set") or any(round_.get(s) for s in STATES if s != "not_set")


class RoundSchema(StrictSchema):
    """The traps in each state. One that is in no list was left to another team."""

    occupied = Items(Label(), MAX_TRAPS)
    sprung = Items(Label(), MAX_TRAPS)
    not_set = Items(Label(), MAX_TRAPS)
    empty = Items(Label(), MAX_TRAPS)

    @validates_schema
    def _one_state_each(self, round_: Json, **_: Any) -> None:
        seen = set()
        for state in STATES:
            for trap in round_.get(state, ()):
                if trap_key(trap) in seen:
                    refuse("trap_listed_twice", state, trap=trap)
                seen.add(trap_key(trap))


class CaptureSchema(StrictSchema):
    """Only the tag is required, so that old tables import. Blank or 0, it means unmarked."""

    trap = Label(metadata=headed("trap"))
    tag = Text(64, required=True, metadata=headed("tag"))
    species = Label(100, metadata=headed("species"))
    sex = _choice("sex")
    age = _choice("age")
    weight_g = Measure(0.1, 1_000_000, metadata=headed("weight_g"))
    marking = _choice("marking")
    fate = _choice("fate")


class PlotSchema(StrictSchema):
    plot = Label(required=True, metadata=headed("plot"))
    use = _choice("use", required=True)
    small_trees = Count(required=True, metadata=headed("small_trees"))
    large_trees = Count(required=True, metadata=headed("large_trees"))
    canopy_opening = Measure(0, 100, metadata=headed("canopy_opening"))
    area_m2 = Measure(0.1, 100_000, metadata=headed("area_m2"))


class MergeSchema(StrictSchema):
    """The coordinator's word that two tags are one animal: a misreading, or a tag replaced."""

    tag = Label(required=True, metadata=headed("tag"))
    same_as = Label(required=True, metadata={"prefill": "meant"})
    reason = Label(500, required=True, metadata=headed("reason"))

    @validates_schema
    def _two_tags(self, merge: Json, **_: Any) -> None:
        for name in ("tag", "same_as"):
            if tag_key(merge[name]) == UNMARKED:
                refuse("tag_merge_unmarked", name)
        if tag_key(merge["tag"]) == tag_key(merge["same_as"]):
            refuse("tag_merge_same", "same_as")


class RegisterRowSchema(StrictSchema):
    """`x` and `y` are in metres, east and north. Degrees go in `latitude` and `longitude`."""

    trap = Label(required=True, metadata={**headed("trap"), "examples": ["A1", "A2", "B1"]})
    x = Measure(-100_000_000, 100_000_000, metadata={**headed("x"), "examples": [0, 50, 0]})
    y = Measure(-100_000_000, 100_000_000, metadata={**headed("y"), "examples": [0, 0, 50]})
    area = Text(100, load_default="", metadata={**headed("area"), "examples": ["A", "A", "B"]})
    latitude = Measure(-90, 90, metadata=headed("latitude"))
    longitude = Measure(-180, 180, metadata=headed("longitude"))

    @validates_schema
    def _placed(self, row: Json, **_: Any) -> None:
        pairs = [pair for pair in (("x", "y"), ("latitude", "longitude")) if row.keys() & pair]
        if not pairs:
            refuse("trap_no_position", "x")
        if not any(row.keys() >= set(pair) for pair in pairs):
            refuse("required", next(name for name in pairs[0] if name not in row))
