"""Every route, as everyone. A new route needs a row in admin_routes.py or site_routes.py."""

import re
from urllib.parse import urlsplit

import pytest
from django.urls import Resolver404, get_resolver, resolve

from tests.routes import people
from tests.routes.admin_routes import ADMIN_ROUTES
from tests.routes.site_routes import SITE_ROUTES
from tests.routes.visiting import Walker
from tests.routes.world import built_world
from tests.routes.writes import WRITES

pytestmark = pytest.mark.django_db
ROUTES = [*ADMIN_ROUTES, *SITE_ROUTES]
LOGIN_PAGES = ("/admin/login/", "/account/login/")
as_everyone = pytest.mark.parametrize("who", sorted(people.EVERYONE))


@pytest.fixture(scope="module")
def walker(django_db_setup, django_db_blocker):
    with built_world(django_db_blocker) as world:
        yield Walker(world)


def patterns_of(entries, prefix=""):
    for entry in entries:
        pattern = prefix + str(entry.pattern).removeprefix("^")
        if hasattr(entry, "url_patterns"):
            yield from patterns_of(entry.url_patterns, pattern)
        else:
            yield pattern


def pattern_of(path):
    try:
        return resolve(urlsplit(path).path).route.removeprefix("^")
    except Resolver404:
        return None


def is_turned_away(who, route, answer):
    """Whoever may have such rows of their own gets a 404, and so learns nothing of this one."""
    if route.path.startswith("/api/"):
        return answer.status == (404 if who in people.TOKENS else 401)
    is_admin = route.path.startswith("/admin/")
    if who not in (people.STAFF if is_admin else people.LOGGED_IN):
        target = urlsplit(answer.headers.get("Location", "")).path
        return answer.status == 302 and target in (*LOGIN_PAGES, "/admin/")
    if not is_admin or (who == people.NEIGHBOUR and route.who - people.ADMINS):
        return answer.status == 404
    return answer.status in (403, 404)


def changes_unasked(who, route, answer):
    """The list of number series makes the missing ones for whoever may change them."""
    is_series_list = urlsplit(route.path).path == "/admin/invoices/numberseries/"
    return answer.changed and not (is_series_list and who in people.anywhere(people.CLERKS))


def secrets_in(walker, path, answer, body=None):
    """Leaves out what the request itself has said."""
    said, text = walker.filled(" ".join([path, *(body or {}).values()])), answer.text.casefold()
    return [each for each in walker.world.secrets if each.casefold() in text and each not in said]


def leaks(walker, who, path, answer, body=None):
    found = secrets_in(walker, path, answer, body)
    if "{invitation}" in path:
        # The link is the key, and its page says for which customer.
        found = [each for each in found if each not in ("GeheimName", "GeheimNumber")]
    leaked = [each for each in found if who not in walker.world.secrets[each]]
    # An operator's name is public, but in the admin it would come from one of their rows.
    if who == people.NEIGHBOUR and path.startswith("/admin/") and "Eigennetz" in answer.text:
        leaked.append("the operator's name")
    return [f"{path} shows {leaked}"] if leaked else []


def test_the_tables_know_every_route(walker):
    known = {pattern_of(walker.filled(route.path)) for route in ROUTES}
    assert set(patterns_of(get_resolver().url_patterns)) - known == set()


@as_everyone
def test_each_gets_their_own_pages_and_no_others(walker, who):
    faults, seen = [], set()
    for route in ROUTES:
        answer = walker.visit(who, route.path)
        shown = secrets_in(walker, route.path, answer)
        seen.update(shown)
        if who not in route.who:
            is_right = is_turned_away(who, route, answer)
        else:
            statuses = route.status if isinstance(route.status, tuple) else (route.status,)
            is_right = answer.status in statuses
        if not is_right:
            faults.append(f"{route.path} answers {answer.status}")
        if route.shows and not shown and who in route.who & people.WITNESSES:
            faults.append(f"{route.path} shows nothing of the owner")
        if changes_unasked(who, route, answer):
            faults.append(f"{route.path} changes {answer.changed} on a GET")
        faults += leaks(walker, who, route.path, answer)
    assert not faults, "\n".join(faults)
    if who == people.ADMIN:
        assert seen == set(walker.world.secrets)


@as_everyone
def test_an_empty_post_opens_no_other_door(walker, who):
    faults, entered = [], set()
    may_write = {write.path for write in WRITES if who in write.who}
    for route in ROUTES:
        if who in route.who:
            # Pages are slow to draw, so a rightful user posts to each only once.
            if (pattern := pattern_of(walker.filled(route.path))) in entered:
                continue
            entered.add(pattern)
        answer = walker.visit(who, route.path, {})
        is_refused = answer.status in (403, 405) or is_turned_away(who, route, answer)
        if answer.status >= 500 or not (who in route.who or is_refused):
            faults.append(f"{route.path} answers {answer.status}")
        if changes_unasked(who, route, answer) and route.path not in may_write:
            faults.append(f"{route.path} changes {answer.changed}")
        faults += leaks(walker, who, route.path, answer)
    assert not faults, "\n".join(faults)


@as_everyone
def test_a_valid_form_changes_something_only_for_those_who_may(walker, who):
    faults = []
    for path, writers, body in WRITES:
        answer = walker.visit(who, path, body)
        if answer.status >= 500 or bool(answer.changed) != (who in writers):
            faults.append(f"{path} {body} answers {answer.status} and changes {answer.changed}")
        faults += leaks(walker, who, path, answer, body)
    assert not faults, "\n".join(faults)


def test_nonsense_in_place_of_an_id_is_no_server_error(walker):
    faults = []
    for route in ROUTES:
        who = min(route.who & people.WITNESSES, default=people.ADMIN)
        for gap in re.finditer(r"\{\w+\}", route.path):
            for nonsense in ("9" * 30, "%00"):
                path = route.path.replace(gap[0], nonsense)
                if (status := walker.visit(who, path).status) >= 500:
                    faults.append(f"{path} answers {status}")
    assert not faults, "\n".join(faults)
