"""Surveillance on synthetic years: its false alarms when nothing is wrong, and what it finds when something is.

.venv/bin/python -m benchmarks.false_alarms [YEARS]
"""

import sys
from collections import Counter

from compliance.surveillance.detecting import detect
from tests.compliance.years import SUSPECT, Plant, year

QUARTER = 62  # sessions in 90 days


def main(years: int) -> None:
    whole: Counter[str] = Counter()
    quarters: Counter[str] = Counter()
    for seed in range(years):
        sessions = year(seed)
        whole.update(alert.kind for alert in detect(sessions))
        for start in range(0, 4 * QUARTER, QUARTER):
            quarters.update(alert.kind for alert in detect(sessions[start : start + QUARTER]))
    print(f"{years} clean years: {whole.total()} alerts {dict(whole)}")
    print(f"Their {4 * years} quarters: {quarters.total()} alerts {dict(quarters)}")
    for lean in (0.005, 0.01, 0.02):
        runs = (detect(year(seed, Plant(lean=lean), QUARTER)) for seed in range(years))
        found = sum(any((each.kind, each.about) == ("lean", (SUSPECT,)) for each in alerts) for alerts in runs)
        print(f"A lean of {lean:.1%} was found within 90 days in {found} of {years}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
