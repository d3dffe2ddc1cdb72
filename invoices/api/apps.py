from django.apps import AppConfig


class PartnerApiConfig(AppConfig):
    name = "invoices.api"
    label = "partner_api"
    verbose_name = "API"
