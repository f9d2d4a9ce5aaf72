"""Spelled out here, apart from the product's own groups, so that widening one of those fails the table."""

EDITOR = {"editor"}
SENIORS = {"senior_reporter", "editor"}
PRICING = {"reporter", *SENIORS}
COMPLIANCE = {"compliance"}
DESK = PRICING | COMPLIANCE
ADMINISTRATOR = {"administrator"}
STAFF = DESK | ADMINISTRATOR
SUBSCRIBER = {"subscriber"}
CONTRIBUTOR = {"contributor"}
AUDITOR = {"auditor"}
SIGNED_IN = STAFF | SUBSCRIBER | CONTRIBUTOR | AUDITOR
ANYONE = SIGNED_IN | {"anonymous"}
