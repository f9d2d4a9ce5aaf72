from argparse import ArgumentParser
from typing import Any

from indices import engine
from indices.derivation import derived_inputs
from indices.lookup import instrument_by_code
from pricing_desk.common.commands import DeskCommand, iso_date
from pricing_desk.common.refusals import Refused


class Command(DeskCommand):
    help = "Work out a derived price from the stored inputs. It stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("code")
        parser.add_argument("--date", type=iso_date, required=True)

    def handle(self, *args: Any, **options: Any) -> None:
        instrument, day = instrument_by_code(options["code"]), options["date"]
        methodology = instrument.version_on(day).methodology
        try:
            result = engine.derive(derived_inputs(methodology, day))
        except engine.RuleError as error:
            raise Refused(f"{instrument.code} cannot be derived: {error}.") from error
        if options["json"]:
            return self.print_json(
                {**vars(result.final), "unit": methodology.price_unit, "explanation": result.explanation}
            )
        self.stdout.write(f"{instrument.code} for {day}: {result.final} {methodology.price_unit}")
        self.stdout.write("\n".join(result.explanation))
