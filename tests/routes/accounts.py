from tests.routes.roles import ADMINISTRATOR, ANYONE, COMPLIANCE, SIGNED_IN

ROUTES = {
    "home": SIGNED_IN,
    "healthz": ANYONE,
    "api_schema": ANYONE,
    "api_docs": ANYONE,
    "account_login": ANYONE,
    "account_logout": ANYONE,
    "account_inactive": ANYONE,
    "account_change_password": SIGNED_IN,
    "profile": SIGNED_IN,
    "profile_zone": SIGNED_IN,
    "token_revoke": SIGNED_IN,
    "notifications": SIGNED_IN,
    "people": ADMINISTRATOR | COMPLIANCE,
    "person_add": ADMINISTRATOR,
    "person_change": ADMINISTRATOR,
    "market_add": ADMINISTRATOR,
}
