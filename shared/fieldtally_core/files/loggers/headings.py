"""What a column holds, going by its heading and its unit."""

import re
import unicodedata
from enum import IntEnum

from .readings import Unit


class Holds(IntEnum):
    """Of two channels, the one that comes first here is read by default."""

    TEMPERATURE = 1
    DEGREES = 2
    """In °C or °F, under a name that does not say temperature."""
    EXTREME = 3
    """The least or greatest temperature of each interval."""
    UNKNOWN = 4
    OTHER = 5
    """Humidity, dew point, light..."""
    EVENT = 6
    """Not a measurement."""


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(patterns)})\b")


_TIME = _any_of(
    r"date\w*|data|datum|time\w*|heures?|horodat\w+|temps|jour|fecha|hora|zeit\w*|moment",
    r"(?:aaaammjj|yyyymmdd)\w*",
)
_TEMPERATURE = _any_of(
    r"\w*temp(?:erat\w+|[cf])?|t(?:air|a|moy|mean|avg|min|max)|celsius|fahrenheit|teplota",
    r"thermocouple|^t(?= ?\d* ?(?:$|o?[cf]\b|deg|air|sol|soil|ext|int|m[aio]|avg|mean))",
    r"air t[cf]?|^t \d+ m|^t(?:[nxm]|ntxm)(?= ?(?:$|o?[cf]\b|deg))",
    "温度",
)
_OTHER_DEGREES = _any_of(
    r"dew\w*|dp|td|rosee|point de ros\w*|taupunkt|rocio|wet ?bulb|bulbe|temperature humide",
    r"heat (?:stress )?index|chill|mdew|mwet|tampli",
    r"humidex|ressentie|feels|apparent|alarme?s?|limite?|threshold|seuil|set ?point|consigne",
    r"delta|diff\w*|std\w*|sd|dev\w*tion|ecart|amplitude|range|degree days?|degres? jours?|vpd",
)
_INSTRUMENT = _any_of(
    r"p ?temp\w*|panel\w*|panneau|cpu|board|pcb|chip|enclosure|boitier|cjc|cold junction",
    r"(?:batt\w*|ref) temp\w*|temp\w* (?:de la )?batt\w*",
)
_OTHER = _any_of(
    r"\w*humidit\w*|humid$|hum|hygro\w*|rh|hr|\w*feuchte?\w*|moisture|lux|light|lum\w*|intensit\w+|batt\w*",
    r"volt\w*|press?\w*|pres|k?pa|hpa|rain\w*|pluie|precip\w*|wind\w*|vent|co 2|ppm|signal|pile",
)
_EVENT = _any_of(
    r"coupler|coupleur|host|hote|stopped|started|arrete|end of file|fin d[eu] fichier|button",
    r"bouton|events?|evenements?|serial|serie|notes?|comment\w*|remar\w+|flag|status|qc",
)
_EXTREME = _any_of(r"t?(?:min|max)(?:i|imum|imale?)?|highest|lowest|hi|high|low|^t[nx]")
_QUANTITY = "variable|parameter|parametre"
_SOURCE = re.compile(
    r"(?:(?:id|n|no|nom|num|numero) (?:d[eu] )?)?"
    r"(?:logger|sensor|probe|device|site|station|location|plot|serial|serie|s n|id|channel"
    rf"|poste|numer sta|enregistreur|capteur|sonde|lieu|voie|{_QUANTITY})"
    r"(?: (?:id|name|no|number))?"
)
_UNIT_COLUMN = re.compile(r"unit[es]{0,2}")
_SERIAL = re.compile(r"\(?(?:LGR|SEN) S/N.*|\bLBL:.*", re.IGNORECASE)
_UNIT = re.compile(
    r"(?:[°º˚¡ø*?\ufffd]|\bdeg(?:ree|r[eé])?s?)[ _.]?([CF])(?![a-z])|(celsius|fahrenheit)"
    r"|[(\[][^\w(\[]?[oøÂ¡]?\W?([CF])[)\]]"
    r"|(?:temp(?:[eé]rature|.*[ _.,])?|^t(?:air|min|max)?[ _])([CF])\W*$",
    re.IGNORECASE,
)
# A degree sign comes out as almost anything in the wrong code page.
_VALUE_UNIT = re.compile(
    r"[(\[]?(?:[^\x00-\x7f]{0,3}|[o*?]|deg(?:ree|r[eé])?s?)[ _.]?(c|f|celsius|fahrenheit)[)\]]?",
    re.IGNORECASE,
)
_SIGNS = str.maketrans({"℃": "°C", "℉": "°F"})
_LABEL = re.compile(r"\bLBL: *([^)]*)")
_MAX_LENGTH = 200


def words(heading: str) -> str:
    """
    >>> words("AirTemp_1 (°C)")
    'air temp 1 c'
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:_MAX_LENGTH]).replace("\ufffd", "e")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"\d+|[^\W\d_]+", bare))


def names_time(heading: str) -> bool:
    return bool(_TIME.search(words(heading)))


def names_unit(heading: str) -> bool:
    return bool(_UNIT_COLUMN.fullmatch(words(heading)))


def names_source(heading: str) -> bool:
    """Whether the column tells which logger each row is from."""
    return bool(_SOURCE.fullmatch(words(heading)))


def names_quantity(heading: str) -> bool:
    """Whether the column tells what each row measures."""
    return bool(re.search(_QUANTITY, words(heading)))


def without_serial(heading: str) -> str:
    """HOBOware follows the quantity with serial numbers and a free label."""
    return _SERIAL.sub("", heading[:_MAX_LENGTH]).strip(" ,")


def label_in(heading: str) -> str:
    found = _LABEL.search(heading)
    return found[1] if found else ""


def unit_in(heading: str) -> Unit | None:
    return _unit(_UNIT.search(without_serial(heading).translate(_SIGNS)))


def unit_of_value(text: str) -> Unit | None:
    """Where nothing but a unit can stand. In a heading, a lone F might name a site."""
    return _unit(_VALUE_UNIT.fullmatch(text.translate(_SIGNS)))


def _unit(found: re.Match[str] | None) -> Unit | None:
    if not found:
        return None
    return "C" if "".join(found.groups(""))[0] in "cC" else "F"


def holds(heading: str, unit: str = "") -> Holds:
    """`unit` is what the column's cells, or those of a column of units, say."""
    heading = without_serial(heading)
    said = words(heading)
    named, in_degrees = _TEMPERATURE.search(said), unit_of_value(unit) or unit_in(heading)
    if _OTHER_DEGREES.search(said) or "%" in unit or _OTHER.search(words(unit)):
        return Holds.OTHER
    if not in_degrees and _EVENT.search(said):
        return Holds.EVENT
    if not in_degrees and ("%" in heading or _OTHER.search(said)):
        return Holds.OTHER
    # An instrument's own temperature is read only for want of any other, with a warning.
    if not (named or in_degrees) or _INSTRUMENT.search(said):
        return Holds.UNKNOWN
    if _EXTREME.search(re.sub(r"\d+ min\b", "", said)):
        return Holds.EXTREME
    return Holds.TEMPERATURE if named else Holds.DEGREES
