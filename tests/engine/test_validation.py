from decimal import Decimal as D

import pytest

from indices.engine import Range
from indices.engine.errors import SettingError
from indices.engine.validation import check
from tests.engine.builders import ASSESSED, HRC, LADDER, rules


@pytest.mark.parametrize(
    ("code", "setting", "wrong"),
    [
        (HRC, "method", "guess"),
        (HRC, "tick", D(0)),
        (HRC, "tick", D("NaN")),
        (HRC, "tick", 0.01),
        (HRC, "tick", D("0.0000015")),
        (HRC, "price_unit", "USD/bushel"),
        (HRC, "min_volume", None),
        (LADDER, "max_volume", D(10)),
        (HRC, "band_pct", D(0)),
        (HRC, "base", {"vat": ("maybe",)}),
        (HRC, "base", {"Grade": ("A",)}),
        (HRC, "base", {"price": ("A",)}),
        (HRC, "base", {"grade": (" ",)}),
        (HRC, "base", {"width_mm": ("900",)}),
        (HRC, "ranges", {"width_mm": Range()}),
        (HRC, "ranges", {"width_mm": Range(D(2), D(1))}),
        (HRC, "schedule", "weekly Sun"),
        (HRC, "schedule", "fortnightly Wed from 2024-09-05"),
        (HRC, "zone", "Asia/Nowhere"),
        (HRC, "zone", "Asia"),
        (HRC, "deadline", "24:00"),
        (HRC, "publishes", "at 15:59"),
        (HRC, "publishes", "from 18:00 by 17:00"),
        (HRC, "publishes", "intraday from 09:00 by 16:30"),
        (ASSESSED, "publishes", "on settlement by 17:00"),
        (HRC, "priority_hours", 24),
        (HRC, "correction_grounds", ()),
        (HRC, "inputs", "MS-HRC"),
        ("MS-LONG", "deadline", "16:00"),
        ("MS-LONG", "inputs", "MS-HRC, MS-HRC"),
        ("MS-LONG", "weights", {"MS-REBAR": D(1)}),
        ("MS-CHINA-REL", "inputs", "MS-HRC, MS-CRC"),
        ("MB-STE-0917", "inputs", "5 + MS-HRC"),
        ("MB-STE-0917", "inputs", "MS-HRC * 2"),
        ("MX-HMS1-USD", "inputs", "MX-HMS1 / EURMXN"),
    ],
)
def test_a_wrong_setting_is_named(code, setting, wrong):
    with pytest.raises(SettingError) as refusal:
        check(rules(code, **{setting: wrong}))
    assert refusal.value.setting == setting
