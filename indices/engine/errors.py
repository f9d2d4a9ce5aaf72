class RuleError(ValueError):
    """A setting or an input that the rules cannot work with. The message is written for people."""


class MissingInput(RuleError):
    """A price or a rate that is not there yet. The desk waits for it and never guesses."""
