from collections.abc import Iterable

FLAGS = {
    "thin": "A side is short of points",
    "concentrated": "One source dominates",
    "one_sided": "Only one side is left",
    "low_volume": "Low traded volume",
    "low_confidence": "Low confidence",
    "appraisal": "Appraisal",
    "over_cap": "Over the antitrust cap",
    "missing_rate": "An exchange rate is missing",
    "judgment": "Set by judgment",
}
STATUSES = {"carried": "Previous price carried", "needs_judgment": "Needs a judgment"}


def in_words(status: str, flags: Iterable[str], fallback_steps: Iterable[int]) -> list[str]:
    """Whatever is out of the ordinary in a result."""
    flags = list(flags)
    found = [STATUSES[status]] if status in STATUSES and "judgment" not in flags else []
    if steps := ", ".join(map(str, fallback_steps)):
        found.append(f"Fall-back step {steps}")
    return found + [FLAGS[flag] for flag in flags]
