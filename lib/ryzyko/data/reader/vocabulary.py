"""What columns are called, in the languages of the usual sources."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

FIELDS = ("open", "high", "low", "close", "adj_close", "volume")

# Folded as by `fold`. Where a file has two names of one role, the earlier here wins.
_NAMES = {
    "date": "date, data, dtyyyymmdd, datetime, date time, timestamp, observation date, "
    "trade date, data notowania, data sesji, data wyceny, data i czas, datum, fecha, "
    "дата, mtu, time period, dates, business date, delivery date, data dostawy, "
    "open time, doba handlowa, day, dzien, doba, yyyymm, month, miesiac, miesiace, "
    "quarter, kwartal, kwartaly, period, okres, year, rok, lata, unix, unix timestamp",
    "time": "time, czas, godzina, godz, hour, zeit, uhrzeit, heure, hora, время, "
    "oreb, hour ending, godzina dostawy, kwadrans, stunde",
    "instrument": "ticker, symbol, symbols, instrument, walor, name, nazwa, spolka, "
    "company, fund, fundusz, security",
    "area": "country, country name, geo, ref area, location, kraj, entity",
    "code": "code, kod, id, close time, flags, week",
    "unit": "unit, units, unit measure, unit of measure, jednostka, jednostka miary, "
    "indicator name, series name, measure",
    "observation": "obs value, obs value observation value",
    "open": "open, open price, opening price, opening, px open, otwarcie, "
    "kurs otwarcia, cena otwarcia, eroffnung, eroffnungskurs, erster, ouverture, ouv, "
    "apertura, abertura, откр, открытие",
    "high": "high, high price, highest, px high, najwyzszy, najwyzsza, max, maks, "
    "maksimum, maximum, kurs max, kurs maks, kurs maksymalny, hoch, tageshoch, "
    "plus haut, haut, maximo, maxima, massimo, макс",
    "low": "low, low price, lowest, px low, najnizszy, najnizsza, min, minimum, "
    "kurs min, kurs minimalny, tief, tagestief, plus bas, bas, minimo, minima, мин",
    "close": "close, close price, closing price, closing, close last, px last, "
    "zamkniecie, kurs zamkniecia, cena zamkniecia, schluss, schlusskurs, cloture, "
    "fermeture, cierre, chiusura, fechamento, закрытие, last, last price, ostatnio, "
    "ostatni, zuletzt, dernier, ultimo",
    "adj_close": "adj close, adjclose, adjusted close, adjusted, close adj, "
    "zamkniecie skorygowane, skorygowane zamkniecie, kurs skorygowany, "
    "bereinigter schlusskurs, cloture ajustee, cierre ajustado",
    "volume": "volume, vol, px volume, wolumen, wol, wolumen obrotu, volumen, объем, "
    "total volume",
    "ticks": "tickvol, tick volume",
    "turnover": "turnover, obrot, obroty, wartosc obrotu, umsatz",
    "price": "price, kurs, cena, cours, precio, цена, preis, prix, prezzo, preco, prc",
    "length": "per",
    "number": "nr tabeli, lp",
}
_SUMMARIES = {"total", "totals", "grand total", "sum", "average", "mean"}
_SUMMARIES |= {"razem", "suma", "lacznie", "ogolem", "srednia"}
_PARTS = {
    name: part
    for part, names in {
        "year": "year yr yyyy rok lata jahr",
        "quarter": "quarter qtr kwartal kwartaly quartal",
        "month": "month mo mm miesiac miesiace monat",
        "period": "period okres okresy",
        "week": "week tydzien woche",
        "day": "day dd dzien tag",
    }.items()
    for name in names.split()
}
# "Volume BTC" and "Wolumen, szt." rank after every plain name.
_VOLUME_IN = re.compile(r"(volume|wolumen|volumen) (w |in )?[a-z]{2,6}")
_ROLES = {
    name: (role, rank)
    for role, names in _NAMES.items()
    for rank, name in enumerate(names.split(", "))
}


def fold(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    parts = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(char for char in parts if not unicodedata.combining(char))


def key(name: str) -> str:
    """Return what the spellings of one name share, in any case or form of Unicode."""
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


@lru_cache(maxsize=4096)
def _lookup(label: str) -> tuple[str | None, int]:
    # A unit in brackets, and the numbering of Alpha Vantage, are no part of a name.
    bare = re.sub(r"(?<=.)(\(.*\)|\[.*\])$|^\d\. ", "", fold(label[:80]))
    words = " ".join(re.findall(r"[^\W_]+|%", bare))
    if words not in _ROLES and _VOLUME_IN.fullmatch(words):
        return "volume", len(_ROLES)
    return _ROLES.get(words, (None, 0))


def role(label: str) -> str | None:
    """Return what a column of this name holds, such as ``"close"``, if it is known."""
    return _lookup(label)[0]


def date_part(label: str) -> str | None:
    """Return which part of a date, such as ``"month"``, a column of this name holds."""
    return _PARTS.get(fold(label[:20])) if label[:1].isalpha() else None


def is_summary(label: str) -> bool:
    """Tell whether a label marks a row that sums or averages the others."""
    return fold(label).rstrip(":") in _SUMMARIES


def best(labels: Sequence[str], wanted: str) -> list[int]:
    """Return the places of the labels that name a role best; several if they tie."""
    ranks = {j: _lookup(x)[1] for j, x in enumerate(labels) if role(x) == wanted}
    return [j for j, rank in ranks.items() if rank == min(ranks.values())]


def standard(labels: Sequence[str]) -> list[str]:
    """Give the fields of one instrument their standard names; leave other names be."""
    found = {field: places for field in FIELDS if (places := best(labels, field))}
    # "Price" beside a day's range or its trading is the close; alone it is not.
    traded = found.keys() & {"high", "volume"} or best(labels, "turnover")
    if "close" not in found and traded and best(labels, "price"):
        found["close"] = best(labels, "price")
    # One instrument's volume may be given in two units, of which the first is taken.
    if len(found.get("close", ())) == 1 and "volume" in found:
        found["volume"] = found["volume"][:1]
    # LOW, OPEN or VOL among unknown names, with no close or volume, is a ticker.
    sure = found.keys() & {"close", "adj_close"} or len(found) == len(labels)
    sure = sure or ("volume" in found and "VOL" not in labels)
    if not sure or any(len(p) > 1 for p in found.values()):
        return list(labels)
    names = {places[0]: field for field, places in found.items()}
    return [names.get(place, label) for place, label in enumerate(labels)]
