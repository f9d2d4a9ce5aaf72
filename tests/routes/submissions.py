from tests.routes.roles import DESK, PRICING

ROUTES = {"submitter": DESK, "submitter_add": PRICING}
