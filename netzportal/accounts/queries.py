from django.db.models import QuerySet
from django.db.models.functions import Lower

from netzportal.accounts.models import User


def users_with_email(address: str) -> QuerySet[User]:
    """In any case of letters."""
    users = User.objects.alias(address=Lower("email")).exclude(email="")
    return users.filter(address__in=[address.lower(), address])


def user_called(name: str) -> User | None:
    """By user name, or by an e-mail address that only one active user has."""
    for username in (name, name.lower()):
        if user := User.objects.filter(username=username).first():
            return user
    users = list(users_with_email(name).filter(is_active=True)[:2])
    return users[0] if len(users) == 1 else None
