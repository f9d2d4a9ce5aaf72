from tests.routes.roles import DESK

ROUTES = {"instrument": DESK, "spreads": DESK}
