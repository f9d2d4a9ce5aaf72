"""A running desk on PostgreSQL and Redis, and a trading day on it, through the API alone."""

from contextlib import contextmanager
from datetime import datetime, timedelta

from tests.desk import HRC
from tests.receivers import MailServer, Receiver
from tests.services.servers import Redis, eventually
from tests.services.site import Program, Site

CODES = (HRC, "COPY-1", "COPY-2", "COPY-3")
DEALS = {"A": ("buy", "481.37"), "B": ("buy", "483.37"), "C": ("sell", "485.37"), "D": ("sell", "487.37")}
SIGNERS = {"reporter": "reporter", "reviewer": "reviewer", "sign_off": "editor"}
SECOND = timedelta(seconds=1)


class Deployment:
    def __init__(self, folder, postgres, database):
        self.postgres, self.database, self.redis = postgres, database, Redis(folder)
        settings = {"DATABASE_URL": postgres.create(database), "REDIS_URL": self.redis.url, "DESK_CLOCK_SECONDS": "0.5"}
        self.mail, self.receiver = MailServer(), Receiver()
        self.receiver.start()
        settings |= {"EMAIL_URL": self.mail.url, "DESK_ALLOW_PRIVATE_WEBHOOKS": "true"}
        self.site = Site(folder, DESK_LOG_REQUESTS="true", **settings).founded()
        tokens = self.site.call("tests.services.seed.seed", CODES)
        self.site.call("tests.services.seed.subscribe", [self.receiver.url, "prices@example.com"])
        self.people = {name: Program(self.site, token) for name, token in tokens.items()}
        self.reporter, self.acknowledged = self.people["reporter"], []
        self.worker, self.beat, self.web = self.site.worker(), self.site.beat(), self.site.web()

    def stop(self):
        self.site.stop()
        self.redis.kill()
        self.mail.stop()
        self.receiver.stop()

    def rows(self, sql, *parameters):
        with self.postgres.connect(self.database) as connection:
            return connection.execute(sql, parameters or None).fetchall()

    def collecting(self):
        """Each price's open session, with the desk's time an hour before their deadline."""

        def opened():
            found = self.reporter.get("sessions/", stage="collecting")["results"]
            return len(found) == len(CODES) and len({each["date"] for each in found}) == 1 and found

        sessions = sorted(eventually(opened, "the sessions to open"), key=lambda each: CODES.index(each["code"]))
        self.move_to(sessions[0], "deadline", -3600 * SECOND)
        return sessions

    def move_to(self, session, time, by=SECOND):
        self.site.set_time(datetime.fromisoformat(session[time]) + by)

    def enter(self, code, letter, side, price):
        point = self.reporter.post(
            "points/", code=code, source=f"Marker {letter}", kind="transaction", side=side, price=price
        )
        self.acknowledged.append(point["id"])
        return point

    def collect(self):
        sessions = self.collecting()
        for session in sessions:
            for letter, deal in DEALS.items():
                self.enter(session["code"], letter, *deal)
        self.move_to(sessions[0], "deadline")
        return sessions

    def digest(self, session):
        return self.reporter.get(f"sessions/{session['id']}/")["calculation"]["digest"]

    def sign(self, session, *tiers):
        digest = self.digest(session)
        for tier in tiers or SIGNERS:
            self.people[SIGNERS[tier]].post(f"sessions/{session['id']}/sign/", tier=tier, digest=digest)

    def sign_a_day(self, sessions=None):
        """The last price is left one signature short."""
        sessions = sessions or self.collect()
        for session in sessions[:-1]:
            self.sign(session)
        self.sign(sessions[-1], "reporter", "reviewer")
        return sessions

    def published(self, session):
        prices = "indices_publishedprice JOIN indices_instrument i ON i.id = instrument_id"
        sql = f"SELECT code, value::text FROM {prices} WHERE date = %s"
        return sorted(self.rows(sql, session["date"]))

    def delivered(self, session):
        """The codes whose price for that date came by webhook, and by email."""
        prices = [event["price"] for event in self.receiver.events if event["type"] == "price"]
        mailed = {code for code in CODES if f"{code} for {session['date']}: 484.37" in "".join(self.mail.messages)}
        return [{price["code"] for price in prices if price["date"] == session["date"]}, mailed]

    @contextmanager
    def stalled_at(self, table):
        """Whoever next writes to this table stops there, in mid-transaction. Yields a wait for that to happen."""
        with self.postgres.connect(self.database) as connection:
            connection.execute(f"BEGIN; LOCK TABLE {table} IN SHARE MODE")
            waiting = f"SELECT 1 FROM pg_locks WHERE NOT granted AND relation = '{table}'::regclass"
            yield lambda: eventually(lambda: self.rows(waiting), f"a write to {table}")
            connection.close()

    def assert_sound(self, sessions):
        """Every acknowledged deal is there, each signed price is out once and delivered, and nothing unsigned is."""
        signed = sorted((code, "484.370000") for code in CODES[:-1])
        eventually(lambda: len(self.published(sessions[0])) >= len(signed), "the signed prices")
        eventually(lambda: self.delivered(sessions[0]) == [{*CODES[:-1]}] * 2, "the deliveries")
        self.site.command("verify")
        assert self.published(sessions[0]) == signed
        assert set(self.acknowledged) <= {pk for (pk,) in self.rows("SELECT id FROM submissions_datapoint")}
        assert not [secret for secret in ("Marker", "481.37", "484.37") if secret in self.site.log()]
