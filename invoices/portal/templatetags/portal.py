from django import template
from django.utils.translation import gettext as _

from invoices.payments.states import State, state_label

register = template.Library()


@register.filter
def invoice_state(state: str) -> str:
    """As the customer would put it."""
    return _("refund to come") if state == State.REFUND_DUE else state_label(state)
