"""Keeping sources, and their data, out of the words that subscribers read."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from indices.engine import Inputs
from indices.engine.arithmetic import CENT, to_tick
from indices.engine.inputs import SIDES
from pricing_desk.common.refusals import NeedsConfirmation, Refused
from reviews.freezing import run_session
from reviews.models import Calculation, Session
from submissions.models import Contact, DataPoint, Submitter
from submissions.models.submitters import Group
from submissions.names import COMMON, bare_words, distinctive_words, without_legal_form

NUMBER = re.compile(r"\d+(?:,\d{3}(?!\d))*(?:\.\d+)?")


def check_public_text(session: Session, text: str, field: str, confirmed: bool = False) -> None:
    """For a session's words that subscribers read. Raises `Refused` or `NeedsConfirmation`."""
    refuse_names(text, field)
    if not confirmed:
        _query(doubts_about(session, text), field)


def check_correction_reason(correction: Session, confirmed: bool) -> None:
    """It is usually about one deal, so any input's price is queried, and not only a DSA's."""
    refuse_names(correction.reason, "reason")
    if confirmed:
        return
    assert correction.corrects
    found = doubts_about(correction, correction.reason)
    prices = DataPoint.history.filter(id__in=correction.points().values("pk")).values_list("price", flat=True)
    if numbers_in(correction.reason) & (_as_written(prices, correction) - {*correction.corrects.quote.ends}):
        found.append("It quotes a figure that a source reported.")
    _query(found, "reason")


def check_names(text: str, field: str, confirmed: bool) -> None:
    """For words that belong to no session."""
    refuse_names(text, field)
    if not confirmed:
        _query(_doubted_names(text), field)


def numbers_in(text: str) -> set[Decimal]:
    return {Decimal(each.replace(",", "")) for each in NUMBER.findall(unicodedata.normalize("NFKC", text))}


def refuse_names(text: str, field: str) -> None:
    """A submitter's or a group's name, in any case, width or punctuation, with or without its legal form."""
    if not text.strip():
        return
    written, companies = bare_words(text), _companies()
    # A name that is one word without its legal form may be an ordinary word too, and is only queried.
    short = [name for name in map(without_legal_form, companies) if len(name.split()) > 1]
    if _holds(written, [*companies, *short]):
        raise Refused("It names a submitter, and subscribers will read it. Take the name out.", field)


def doubts_about(session: Session, text: str) -> list[str]:
    """What may be a leak, and may be a coincidence. They never repeat the name or the figure."""
    if not text.strip():
        return []
    points = list(session.points().with_sources())
    found = _doubted_names(text, [point.counterparty for point in points], session.instrument.name)
    if quoted := numbers_in(text):
        calculation = _calculation(session)
        if quoted & _dsa_figures(session, points, calculation):
            found.append("It quotes a figure that equals a price given under a DSA.")
        if calculation and quoted & _sub_indices(session, calculation):
            found.append("It quotes a figure that equals a sub-index, which is never published.")
    return found


def _query(doubts: list[str], field: str) -> None:
    if doubts:
        raise NeedsConfirmation(f"{' '.join(doubts)} Subscribers will read it. Reword it, or confirm.", field)


def _doubted_names(text: str, counterparties: Iterable[str] = (), price_name: str = "") -> list[str]:
    """A whole name, two words of a company's in a row, or one of its distinctive words with a capital."""
    companies = [without_legal_form(name) for name in (*_companies(), *map(bare_words, counterparties))]
    people = [without_legal_form(bare_words(name)) for name in Contact.objects.values_list("name", flat=True)]
    public = bare_words(price_name)
    pairs = [pair for name in companies for pair in _pairs(name) if pair not in public]
    capitalised = bare_words(" ".join(word for word in re.findall(r"\w+", text) if word[0].isupper()))
    singles = distinctive_words(" ".join(companies)) & {*capitalised.split()} - {*public.split()}
    if singles or _holds(bare_words(text), [*companies, *people, *pairs]):
        return ["It may name a submitter, a contact or a counterparty."]
    return []


def _pairs(name: str) -> Iterator[str]:
    """In a Chinese name every character is a word, and only the first two tell it from others."""
    for position, pair in enumerate(pairwise(name.split())):
        if not {*pair} <= COMMON and (not position or min(map(len, pair)) > 1):
            yield f" {' '.join(pair)} "


def _companies() -> list[str]:
    return [bare_words(name) for model in (Submitter, Group) for name in model.objects.values_list("name", flat=True)]


def _holds(written: str, names: Iterable[str]) -> bool:
    return any(name in written or f" {name.replace(' ', '')} " in written for name in names if name.strip())


def _calculation(session: Session) -> Calculation | None:
    """A correction that is being opened has only the calculation that it corrects."""
    if session.pk:
        return run_session(session).calculation
    original = Session.objects.filter(published=session.corrects).first()
    return original.calculation if original else None


def _dsa_figures(session: Session, points: list[DataPoint], calculation: Calculation | None) -> set[Decimal]:
    """As reported, before any amendment too, and as normalised, with the points borrowed from the last session."""
    secret = [point.pk for point in points if point.as_point().dsa]
    prices = list(DataPoint.history.filter(id__in=secret).values_list("price", flat=True))
    if calculation and isinstance(calculation.inputs, Inputs):
        prices += [p.price for p in (*calculation.result.eligible, *calculation.inputs.previous.points) if p.dsa]
    return _as_written(prices, session)


def _sub_indices(session: Session, calculation: Calculation) -> set[Decimal]:
    result = calculation.result
    sides = [result.workings[side] for side in SIDES if side in result.workings]
    return _as_written(sides, session) - set(result.final.ends if result.final else ())


def _as_written(figures: Iterable[Decimal | Fraction], session: Session) -> set[Decimal]:
    ticks = (Decimal("0.000001"), CENT, session.methodology.tick)
    return {abs(to_tick(figure, tick)) for figure in figures for tick in ticks}
