from typing import Any

from indices.readers.forms import TableForm


class StartedTableForm(TableForm):
    """Its rows start filled in, with a header or the table in force. Left as they were, they give way to a file."""

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if (data.get("file") or data.get("kept")) and data.get("pasted", "").split() == self.initial["pasted"].split():
            data["pasted"] = ""
        return data
