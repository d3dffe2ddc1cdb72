"""Every error of the API has one shape: `errors`, a list of `code`, `detail` and `attr`."""

from collections.abc import Iterable
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.renderers import JSONRenderer
from rest_framework.response import Response
from rest_framework.views import exception_handler as framework_handler

from netzportal.faults import Fault, Refused
from netzportal.validation import faults_in


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    attr = serializers.CharField(allow_null=True, help_text="The field, as a path with dots.")


class ErrorsSerializer(serializers.Serializer):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]


def refusals(*statuses: int) -> dict[Any, Any]:
    """For the schema: the error answers that a route can give."""
    return {(status, "application/json"): ErrorsSerializer for status in statuses}


def errors_document(faults: Iterable[Fault]) -> dict[str, Any]:
    return {
        "errors": [
            {"code": fault.code, "detail": fault.detail, "attr": fault.place or None}
            for fault in faults
        ],
    }


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    # A client that asked for a PDF still gets its error as JSON.
    context["request"].accepted_renderer = JSONRenderer()
    context["request"].accepted_media_type = JSONRenderer.media_type
    if isinstance(error, Refused):
        return Response(errors_document(error.faults), status=400)
    response = framework_handler(error, context)
    if response is not None:
        details = error.detail if isinstance(error, APIException) else response.data["detail"]
        response.data = errors_document(faults_in(details))
    return response
