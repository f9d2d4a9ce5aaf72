from tests.routes.roles import DESK, PRICING, SENIORS

ROUTES = {
    "imports": DESK,
    "import_template": DESK,
    "import_prices": SENIORS,
    "import_rates": PRICING,
    "import": DESK,
    "import_replace": PRICING,
    "import_discard": PRICING,
    "import_original": DESK,
    "api_imports": DESK,
    "api_import": DESK,
    "api_import_deals": PRICING,
    "api_import_prices": SENIORS,
    "api_import_rates": PRICING,
}
