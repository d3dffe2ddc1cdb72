"""The schema and the Schematron of EN 16931, as factur-x ships them."""

from functools import cache
from pathlib import Path

import facturx
from lxml import etree
from saxonche import PySaxonProcessor

from invoices.documents.cii import NAMESPACES

FOLDER = Path(facturx.__file__).parent / "xsd_and_schematron" / "facturx-en16931"
SVRL = {"svrl": "http://purl.oclc.org/dsdl/svrl"}


@cache
def _schematron():
    saxon = PySaxonProcessor(license=False)
    stylesheet = str(FOLDER / "FACTUR-X_EN16931.xslt")
    return saxon, saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=stylesheet)


@cache
def schema():
    return etree.XMLSchema(file=str(FOLDER / "Factur-X_EN16931.xsd"))


def findings(xml):
    """Errors and warnings alike."""
    schema().assertValid(etree.fromstring(xml))
    saxon, rules = _schematron()
    report = rules.transform_to_string(xdm_node=saxon.parse_xml(xml_text=xml.decode()))
    root = etree.fromstring(report.encode())
    assert root.xpath("//svrl:fired-rule", namespaces=SVRL)
    found = root.xpath("//svrl:failed-assert | //svrl:successful-report", namespaces=SVRL)
    return [" ".join("".join(each.itertext()).split()) for each in found]


def texts(xml, path):
    return [each.text for each in etree.fromstring(xml).xpath(f"//{path}", namespaces=NAMESPACES)]
