from tests.routes.roles import ADMINISTRATOR, COMPLIANCE, EDITOR, STAFF, SUBSCRIBER

READERS = STAFF | SUBSCRIBER
MANAGERS = EDITOR | ADMINISTRATOR
KEEPERS = MANAGERS | SUBSCRIBER

ROUTES = {
    "price_book": READERS,
    "daily_sheet": READERS,
    "price_download": READERS,
    "price_choices": READERS,
    "price": READERS,
    "price_averages": READERS,
    "price_methodology": READERS,
    "notices": READERS,
    "notice_issue": EDITOR,
    "subscribers": MANAGERS | COMPLIANCE,
    "subscriber_add": MANAGERS,
    "subscriber_change": MANAGERS,
    "subscriber": KEEPERS,
    "address_add": KEEPERS,
    "address_remove": KEEPERS,
    "address_secret": KEEPERS,
    "deliveries": SUBSCRIBER,
    "delivery_resend": KEEPERS,
    "api_instruments": READERS,
    "api_prices": READERS,
    "api_latest": READERS,
    "api_revisions": READERS,
    "api_averages": READERS,
    "api_notices": READERS,
    "api_notice_issue": EDITOR,
    "api_changes": READERS,
}
