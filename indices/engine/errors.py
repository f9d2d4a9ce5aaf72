class RuleError(ValueError):
    """A setting or an input that the rules cannot work with. The message is written for people."""


class MissingInput(RuleError):
    """A price or a rate that is not there yet. The desk waits for it and never guesses."""


class SettingError(RuleError):
    """One setting of a methodology is wrong. A form can put `problem` beside the field named `setting`."""

    def __init__(self, setting: str, problem: str) -> None:
        super().__init__(f"{setting}: {problem}")
        self.setting, self.problem = setting, problem
