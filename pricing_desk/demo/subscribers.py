"""A subscriber to every market, with an email address, and a notice."""

from indices.engine.calendars import DAY
from indices.feed.endpoints import add_endpoint
from indices.feed.subscribers import save_subscriber
from pricing_desk import clock
from pricing_desk.accounts.models import Market
from pricing_desk.demo.cast import Cast
from reviews.actions.notices import write_notice


def fill(cast: Cast) -> None:
    subscriber = save_subscriber(
        cast.editor, name="Synthetic Steel Buyers", people=[cast.subscriber], markets=list(Market.objects.all())
    )
    add_endpoint(cast.subscriber, subscriber, address="prices@example.com")
    body = "Every price, source and deal on this desk is synthetic. None is any agency's real price."
    with clock.stopped_at(clock.now() - 60 * DAY):  # before the consultations' notices
        write_notice(cast.editor, kind="general", title="About this demonstration", body=body)
