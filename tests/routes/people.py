"""Who walks the routes. All staff but the neighbour work for the owner's operator."""

ANONYMOUS = "anonymous"
OWNER, OWNER_TOKEN, READING_TOKEN = "owner", "owner's token", "owner's read-only token"
STRANGER, STRANGER_TOKEN = "another customer", "another customer's token"
NEIGHBOUR = "another operator's staff, with every role"
NO_ROLE, VIEWER, EDITOR, APPROVER, CLERK = "no role", "viewer", "editor", "approver", "clerk"
ADMIN = "administrator"

NOBODY = frozenset()
ADMINS = frozenset({ADMIN})
CLERKS = ADMINS | {CLERK}
READERS = CLERKS | {VIEWER}
EDITORS = ADMINS | {EDITOR}
APPROVERS = ADMINS | {APPROVER}
ANY_ROLE = READERS | {EDITOR, APPROVER}
STAFF = ANY_ROLE | {NO_ROLE, NEIGHBOUR}
LOGGED_IN = STAFF | {OWNER, STRANGER}
OWNERS_TOKENS = frozenset({OWNER_TOKEN, READING_TOKEN})
TOKENS = OWNERS_TOKENS | {STRANGER_TOKEN}
EVERYONE = LOGGED_IN | TOKENS | {ANONYMOUS}
# They see all that a page has to show.
WITNESSES = frozenset({ADMIN, OWNER, OWNER_TOKEN})


def anywhere(people):
    """For a page that names no row: the neighbour opens it too, and sees their own rows."""
    return people if people == ADMINS else people | {NEIGHBOUR}
