"""A partner's program. Every JSON answer that it gets is held against the schema."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

from django.db import connections
from django.test import Client

from invoices.api.tokens import create_token
from tests.openapi import assert_follows_schema


class Partner:
    def __init__(self, customer, **options):
        usual = {"name": "ERP", "today": date(2020, 1, 1)}
        self.token, self.secret = create_token(customer=customer, **usual | options)
        self.headers = {"Authorization": f"Bearer {self.secret}", "Accept-Language": "en"}

    def get(self, path, headers=None, **query):
        url = path if path.startswith("http") else f"/api/v1/{path}"
        return _checked(Client().get(url, query, headers=self.headers | (headers or {})))

    def post(self, path, body, key=None):
        headers = self.headers | ({} if key is None else {"Idempotency-Key": key})
        return _checked(Client().post(f"/api/v1/{path}", body, "application/json", headers=headers))

    def listed(self, path, field, **query):
        return [row[field] for row in self.get(path, **query).json()["results"]]


def _checked(response):
    if response["Content-Type"] == "application/json":
        assert_follows_schema(response)
    return response


def fault(response):
    (error,) = response.json()["errors"]
    return response.status_code, error["code"], error["attr"]


def in_threads(*calls):
    """Each on a database connection of its own."""

    def run(call):
        try:
            return call()
        finally:
            connections.close_all()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))
