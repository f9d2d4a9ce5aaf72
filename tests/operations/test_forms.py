from django import forms
from django.forms.renderers import DjangoTemplates
from django.test.html import parse_html

HOSTILE = '"><script>&'


class Sample(forms.Form):
    text = forms.CharField(widget=forms.TextInput({"placeholder": HOSTILE}))
    number = forms.IntegerField(min_value=0, required=False)
    ticked = forms.BooleanField()
    hidden = forms.CharField(widget=forms.HiddenInput)
    one = forms.ChoiceField(choices=[("", "Any"), (HOSTILE, HOSTILE), (True, "Yes")])
    many = forms.MultipleChoiceField(choices=[(0, "None"), (1, "One")])
    grouped = forms.ChoiceField(choices=[("Group", [(1, "One"), (2, "Two")])])


def test_the_quick_widgets_are_djangos_own_html():
    for data in (
        None,
        {"text": HOSTILE, "number": "0", "ticked": "on", "hidden": HOSTILE, "one": HOSTILE, "many": [0]},
    ):
        for ours, djangos in zip(Sample(data), Sample(data, renderer=DjangoTemplates()), strict=True):
            assert parse_html(str(ours)) == parse_html(str(djangos))
