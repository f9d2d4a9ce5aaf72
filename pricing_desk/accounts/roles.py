"""One role a person, so that duties stay apart."""

from django.db import models


class Role(models.TextChoices):
    REPORTER = "reporter"
    SENIOR_REPORTER = "senior_reporter", "Senior reporter"
    EDITOR = "editor"
    COMPLIANCE = "compliance"
    ADMINISTRATOR = "administrator"
    SUBSCRIBER = "subscriber"
    CONTRIBUTOR = "contributor"
    AUDITOR = "auditor"
    SYSTEM = "system"


EDITORS = (Role.EDITOR,)
SENIORS = (Role.SENIOR_REPORTER, Role.EDITOR)
PRICING = (Role.REPORTER, *SENIORS)  # who may change a price
DESK = (*PRICING, Role.COMPLIANCE)  # who may see source data
ADMINISTRATORS = (Role.ADMINISTRATOR,)
STAFF = (*DESK, Role.ADMINISTRATOR)
EVERYONE = (*STAFF, Role.SUBSCRIBER, Role.CONTRIBUTOR, Role.AUDITOR)
