from tests.routes.roles import DESK

ROUTES = {"session": DESK}
