from indices.forms.methodology import MethodologyForm


def as_posted(methodology, **changes):
    """What a browser would send from the form of this methodology."""
    initial = MethodologyForm(methodology=methodology).initial | changes
    sent = {name: value for name, value in initial.items() if value is not None and value is not False}
    return {name: list(value) if isinstance(value, tuple) else str(value) for name, value in sent.items()}
