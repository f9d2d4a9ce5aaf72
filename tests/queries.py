from django.db import connection
from django.test.utils import CaptureQueriesContext


def queries(client, url):
    client.get(url)  # the first request also notes that the person is active
    with CaptureQueriesContext(connection) as captured:
        assert client.get(url).status_code == 200
    return len(captured)
