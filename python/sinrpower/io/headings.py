"""What a column's heading says of its content."""

import re
import unicodedata

# Each in order of preference. A PLACE may head the stations' names, or be the name of an AP.
CLIENT = ("station", "sta", "client", "user", "ue", "receiver", "rx")
PLACE = ("location", "point", "place", "spot", "desk", "room")
STATION = (*CLIENT, *PLACE, "position", "device", "name", "label")
AP = ("ap", "access point", "accesspoint", "wap", "transmitter", "tx", "bs", "bssid")
MAYBE_AP = ("mac", "ssid")
ROW_NUMBER = ("", "index", "row", "unnamed 0")
COORDINATES = (("x", "y"), ("easting", "northing"), ("longitude", "latitude"), ("lon", "lat"))
STOREY = ("floor", "storey", "building")
SUMMARY = ("total", "totals", "grand total", "sum", "average", "avg", "mean", "median", "count")
AP_FACTS = ("channel", "frequency", "freq", "band", "power", "tx power", "noise", "noise floor")
EXTREME = ("min", "max", "minimum", "maximum")

_NOT_AP = {
    *STATION,
    *AP,
    *MAYBE_AP,
    *ROW_NUMBER,
    *STOREY,
    *SUMMARY,
    *EXTREME,
    *(axis for pair in COORDINATES for axis in pair),
    *("z", "dx", "dy", "dz", "lng", "long", "alt", "altitude", "height", "elevation", "depth"),
    *("time", "timestamp", "date", "scan", "sample", "space", "phone", "relativeposition"),
    *("weight", "weights", "priority", "demand", "min rate", "rate", "serving", "serving ap"),
    *AP_FACTS,
    *("offset", "threshold", "best", "strongest", "note", "notes", "comment", "comments"),
}
_OTHER_QUANTITIES = {
    *("rtt", "snr", "sinr", "rsrq", "noise", "interference", "distance", "temp", "temperature"),
    *("angle", "azimuth", "heading", "std", "stdev", "variance"),
    *("lat", "lon", "lng", "latitude", "longitude", "easting", "northing", "coord", "coordinate"),
}
_SIGNAL = {"rss", "rssi", "rsrp", "dbm", "signal", "strength"}
_VALUE = {*_SIGNAL, "level", "value", "gain", "loss", "path", "pathloss", "db", "received", "power"}
_FILLERS = {"id", "no", "nr", "num", "number", "name", "address", "pos", "coord", "coordinate"}
_OTHER_UNIT = r"(?:mm|cm|m|km|ft|px|meters?|metres?|feet|ns|us|ms|s|deg|°c?|%|[kmg]?hz|mb/s|mbps)"
_UNIT = re.compile(rf"[(\[]?(?:dbm?|{_OTHER_UNIT})[)\]]?")
_ENDS_IN_OTHER_UNIT = re.compile(rf"[(\[]{_OTHER_UNIT}[)\]]$|[_ ]mm$")
_ENDS_IN_DECIBELS = re.compile(r"(?i)(?:\s?[(\[\uff08]dbm?[)\]\uff09]|\s?[_ /]dbm?)$")
_AP_NAME = re.compile(r"(?:^| )(?:w?ap|bssid|tx|bs) \d")
_MAC_ADDRESS = re.compile(r"(?i)(?:[0-9a-f]{2}[:-]){5}[0-9a-f]{2}")


def fold(heading: str) -> str:
    """For comparing names whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", heading).casefold().split())


def topic(heading: str) -> str:
    """The heading without unit and filler: "Pos_X (m)" is x, and "BUILDINGID" is building."""
    words = _words(without_unit(_ENDS_IN_OTHER_UNIT.sub("", heading).removesuffix("_m")))
    if words == ["name"]:
        return "name"
    text = " ".join(word for word in words if word not in _FILLERS)
    if re.fullmatch(r"(?:station|sta|position|location) [xyz]|[xyz] (?:position|location)", text):
        return min(text.split(), key=len)
    stems = (text.removesuffix("id"), text.removesuffix("s"))
    return next((stem for stem in (text, *stems) if stem and stem in _NOT_AP), text)


def is_not_ap(heading: str) -> bool:
    words = set(_words(heading))
    return bool(
        (any(map(str.isalnum, heading)) and topic(heading) in _NOT_AP)
        or (words & _OTHER_QUANTITIES and (words.isdisjoint(_SIGNAL - {"dbm"}) or "std" in words))
        or (words & _SIGNAL and words - _VALUE and words - _VALUE <= {*SUMMARY, *EXTREME, "best"})
        or _ENDS_IN_OTHER_UNIT.search(fold(heading))
    )


def is_other_quantity(heading: str) -> bool:
    """Not a name, even above numbers that look like signals."""
    return is_not_ap(heading) and topic(heading) not in PLACE


def is_heading(text: str) -> bool:
    """A word that heads a column, and is unlikely to be a name."""
    return topic(text) in (*CLIENT, *AP) or is_value(text)


def is_ap_name(name: str) -> bool:
    return bool(_AP_NAME.search(" ".join(_words(name))) or _MAC_ADDRESS.search(name))


def says_signal(heading: str) -> bool:
    return not _SIGNAL.isdisjoint(_words(heading))


def is_value(heading: str) -> bool:
    """It names the quantity and no AP, as in a long table."""
    words = set(_words(heading))
    return bool(words) and words <= _VALUE


def is_unit(text: str) -> bool:
    return _UNIT.fullmatch(text.casefold()) is not None


def without_unit(heading: str) -> str:
    return _ENDS_IN_DECIBELS.sub("", heading)


def family(name: str) -> str:
    """The same for names that differ only in their numbers."""
    if _MAC_ADDRESS.fullmatch(name):
        return "mac"
    return " ".join("#" if word.isdigit() else word for word in _words(without_unit(name)))


def _words(heading: str) -> list[str]:
    split = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading[:200])
    return re.findall(r"[^\W\d_]+|\d+", fold(split))
