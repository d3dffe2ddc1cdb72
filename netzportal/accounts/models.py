from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class User(AbstractUser):
    all_operators = models.BooleanField(
        _("works for all operators"),
        default=True,
        help_text=_("Turn this off to limit the user to the operators chosen below."),
    )
    operators = models.ManyToManyField(
        "tariffs.Operator", verbose_name=_("operators"), related_name="staff", blank=True
    )

    @property
    def sees_all_operators(self) -> bool:
        return self.is_superuser or self.all_operators
