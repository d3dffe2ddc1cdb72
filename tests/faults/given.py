from urllib.parse import urlencode, urljoin
from urllib.request import Request, urlopen

from django.core.files.uploadedfile import SimpleUploadedFile

from invoices.models import BillingRun
from invoices.runs.operations import revision
from invoices.verification import findings
from tests.invoices.factories import malo_id
from tests.invoices.runs.given import assert_billed_once
from tests.invoices.supply.master_data.files import ROW
from tests.processes import until

START = "/admin/invoices/billingrun/add/"
IMPORT = "/admin/invoices/exitpoint/import/exit-points/"
NO_WORKER = "No worker can take the job just now. It carries on by itself"
INTERRUPTED = "The job was interrupted and has started again."
CSRF = "a" * 32


def request(address, client, path, body, **headers):
    """A POST to a real server, in the session of a test client."""
    cookie = f"sessionid={client.cookies['sessionid'].value}; csrftoken={CSRF}"
    headers |= {"Cookie": cookie, "X-CSRFToken": CSRF, "Accept-Language": "en"}
    return Request(urljoin(address, path), body, headers)


def post(address, client, path, **fields):
    """Gives the page that it leads to."""
    with urlopen(request(address, client, path, urlencode(fields).encode()), timeout=90) as page:
        return page.read().decode()


def page_of(run):
    return f"/admin/invoices/billingrun/{run.pk}/change/"


def start_fields(operator):
    return {"operator": operator.pk, "until": "31.12.2025"}


def issue_fields(run):
    return {"action": "issue", "seen": revision(run)}


def run_in(state, **which):
    return until(lambda: BillingRun.objects.filter(state=state, **which).first())


def points_file(count):
    rows = [ROW | {"malo_id": malo_id(number)} for number in range(1, count + 1)]
    lines = [";".join(ROW), *(";".join(row.values()) for row in rows)]
    return SimpleUploadedFile("points.csv", "\n".join(lines).encode())


def assert_sound(points):
    assert_billed_once(points)
    assert list(findings()) == []
