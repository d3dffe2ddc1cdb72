from decimal import ROUND_HALF_UP, Decimal
from io import BytesIO

import pytest
from lxml import etree
from pypdf import PdfReader

from invoices.documents.cii import EN_16931, XRECHNUNG
from invoices.documents.storing import pdf_of, xml_of
from invoices.models import Customer
from netzportal.faults import Refused
from netzportal.notation import german
from tariffs.models import Operator
from tests import pdfs
from tests.invoices.documents import kinds
from tests.invoices.documents.rules import findings, texts

pytestmark = pytest.mark.django_db
TOTALS = ("TaxBasisTotalAmount", "TaxTotalAmount", "GrandTotalAmount", "DuePayableAmount")


def numbers(xml, name):
    return [Decimal(text) for text in texts(xml, f"ram:{name}")]


@pytest.mark.parametrize("kind", kinds.ALL)
def test_every_kind_is_valid_and_agrees_with_its_pdf(db, kind):
    invoice = kind()
    pdf, xml = pdf_of(invoice), xml_of(invoice)
    assert findings(xml) == []
    assert PdfReader(BytesIO(pdf)).attachments["factur-x.xml"] == [xml]

    net, vat, gross, due = (numbers(xml, name)[0] for name in TOTALS)
    left = invoice.amount_due - sum(each.amount for each in invoice.payments.all())
    assert (net, vat, gross, due) == (invoice.net, invoice.vat, invoice.gross, left)
    first_page, printed = pdfs.pages(pdf)[0], pdfs.figures(pdf)
    totals = (
        f"Summe netto {german(net)} Umsatzsteuer 19 % {german(vat)} Summe brutto {german(gross)}"
    )
    assert totals in first_page
    assert (f"{german(abs(due))} €" if due else "Nichts zu zahlen") in first_page
    assert invoice.number in first_page
    assert "Gutschrift" not in pdfs.text(pdf) + xml.decode()

    *amounts, total = numbers(xml, "LineTotalAmount")
    assert amounts == [line.amount for line in invoice.lines.all()]
    assert sum(amounts) == total
    lines = zip(numbers(xml, "BilledQuantity"), numbers(xml, "ChargeAmount"), amounts, strict=True)
    for quantity, price, amount in lines:
        assert price >= 0
        assert (quantity * price).quantize(Decimal("0.01"), ROUND_HALF_UP) == amount
        assert german(abs(amount)) in printed

    Customer.objects.update(email="erika@kundin.example")
    # The rules of the ZUGFeRD profile know only their own identifier.
    xrechnung = xml_of(invoice, xrechnung=True)
    assert findings(xrechnung.replace(XRECHNUNG.encode(), EN_16931.encode())) == []
    assert [numbers(xrechnung, name)[0] for name in TOTALS] == [net, vat, gross, due]


def test_any_total_that_is_one_cent_off_fails(db):
    xml = xml_of(kinds.final())
    for name in (*TOTALS, "TotalPrepaidAmount", "LineTotalAmount"):
        root = etree.fromstring(xml)
        *_others, total = root.iterfind(f".//{{*}}{name}")
        total.text = str(Decimal(total.text) + Decimal("0.01"))
        assert any("BR-CO-1" in each for each in findings(etree.tostring(root))), name


def test_a_price_in_cents_keeps_all_its_decimals_in_euros(db):
    xml = xml_of(kinds.yearly())
    assert numbers(xml, "BilledQuantity[@unitCode='KWH']") == [20000]
    assert numbers(xml, "ChargeAmount")[-1] == Decimal("0.0040")


def test_the_discount_lowers_what_is_due_but_not_the_vat_base(db):
    xml = xml_of(kinds.discount())
    assert texts(xml, "ram:BasisAmount") == ["529.72"]
    assert texts(xml, "ram:TotalPrepaidAmount") == ["42.92"]
    assert texts(xml, "ram:DuePayableAmount") == ["587.45"]
    assert any("Kommunalrabatt" in note for note in texts(xml, "ram:Content"))


def test_instalments_are_prepaid_and_named_with_their_vat(db):
    xml = xml_of(kinds.final())
    assert texts(xml, "ram:TotalPrepaidAmount") == ["83.30"]
    notes = " ".join(texts(xml, "ram:Content")).replace("\u00a0", " ")
    assert "50,00 € netto + 9,50 €" in notes
    assert "20,00 € netto + 3,80 €" in notes


def test_a_payment_on_the_cancelled_invoice_is_prepaid_on_its_replacement(db):
    invoice = kinds.replacement()
    xml = xml_of(invoice)
    assert texts(xml, "ram:TotalPrepaidAmount") == ["600.00"]
    assert texts(xml, "ram:DuePayableAmount") == ["30.37"]
    assert f"{invoice.replaces.number} gezahlt: 600,00\u00a0€" in " ".join(
        texts(xml, "ram:Content")
    )


def test_a_negative_line_has_a_negative_quantity(db):
    xml = xml_of(kinds.rlm())
    lines = zip(numbers(xml, "BilledQuantity"), numbers(xml, "LineTotalAmount"), strict=False)
    assert [(quantity, amount) for quantity, amount in lines if amount < 0] == [(-1, -900)]


def test_a_cancellation_names_its_original_and_asks_for_no_transfer(db):
    invoice = kinds.cancellation()
    xml = xml_of(invoice)
    assert texts(xml, "rsm:ExchangedDocument/ram:TypeCode") == ["384"]
    assert texts(xml, "ram:IssuerAssignedID") == [invoice.cancels.number]
    assert numbers(xml, "DuePayableAmount") == [-invoice.cancels.amount_due]
    assert texts(xml, "ram:IBANID") == []


def test_markup_and_line_breaks_in_names_stay_text(db):
    name = '<b>Müller</b> & "Söhne"\r\n]]>\x0b<img src="x">'
    invoice = kinds.yearly(buyer={"name": name}, seller={"name": "Netz <i>&amp;\nCo"})
    xml, pdf = xml_of(invoice), pdf_of(invoice)
    expected = '<b>Müller</b> & "Söhne" ]]> <img src="x">'
    assert findings(xml) == []
    assert texts(xml, "ram:BuyerTradeParty/ram:Name") == [expected]
    assert expected in pdfs.text(pdf)
    assert PdfReader(BytesIO(pdf)).xmp_metadata.dc_creator == ["Netz <i>&amp; Co"]


def test_an_xrechnung_has_what_the_german_rules_add(db):
    xml = xml_of(kinds.yearly(buyer={"buyer_reference": "99-TEST-42"}), xrechnung=True)
    contact = "ram:SellerTradeParty/ram:DefinedTradeContact"
    expected = {
        "ram:GuidelineSpecifiedDocumentContextParameter/ram:ID": [XRECHNUNG],
        "ram:BuyerReference": ["99-TEST-42"],
        f"{contact}/ram:PersonName": ["Musterstadt Netz GmbH"],
        f"{contact}//ram:CompleteNumber": ["030 23125-200"],
        f"{contact}//ram:URIID": ["netz@musterstadt.example"],
        "ram:URIUniversalCommunication/ram:URIID[@schemeID='EM']": [
            "netz@musterstadt.example",
            "erika@kundin.example",
        ],
        "ram:SpecifiedTradeSettlementPaymentMeans/ram:TypeCode": ["58"],
        "ram:IBANID": ["DE50000000000123456789"],
    }
    assert {path: texts(xml, path) for path in expected} == expected
    assert texts(xml, "ram:BusinessProcessSpecifiedDocumentContextParameter/ram:ID")


def test_an_xrechnung_says_which_contacts_to_add_and_takes_them_once_added(db):
    invoice = kinds.yearly(seller={"phone": "", "email": ""}, buyer={"email": "", "number": "K7"})
    with pytest.raises(Refused) as refusal:
        xml_of(invoice, xrechnung=True)
    mail, phone, theirs = map(str, refusal.value.faults)
    assert "operator's e-mail" in mail
    assert "operator's phone" in phone
    assert "customer K7" in theirs
    assert findings(xml_of(invoice)) == []

    Operator.objects.update(phone="030 23125-1", email="neu@netz.example")
    Customer.objects.update(email="neu@kundin.example")
    invoice.refresh_from_db()
    assert texts(xml_of(invoice, xrechnung=True), "ram:BuyerReference") == ["K7"]


def test_the_pdf_has_the_marks_of_pdf_a_3b(db):
    pdf = pdf_of(kinds.yearly())
    reader = PdfReader(BytesIO(pdf), strict=True)
    header, binary_comment = pdf.split(b"\n")[:2]
    assert header[:7] == b"%PDF-1."
    assert sum(byte > 127 for byte in binary_comment) >= 4
    assert pdf.count(b"%%EOF") == 1
    assert len(reader.trailer["/ID"]) == 2
    assert not reader.is_encrypted

    root = reader.root_object
    xmp = etree.fromstring(root["/Metadata"].get_data())
    names = ("part", "conformance", "ConformanceLevel", "DocumentFileName", "prefix")
    found = [each.text for name in names for each in xmp.iterfind(f".//{{*}}{name}")]
    assert found == ["3", "B", "EN 16931", "factur-x.xml", "fx"]
    (intent,) = root["/OutputIntents"]
    assert intent["/S"] == "/GTS_PDFA1"
    assert intent["/DestOutputProfile"].get_data()[36:40] == b"acsp"
    (attached,) = root["/AF"]
    assert attached["/AFRelationship"] == "/Alternative"
    assert attached["/EF"]["/F"]["/Subtype"] == "/text/xml"
    for forbidden in (b"/JavaScript", b"/Launch", b"/DeviceCMYK", b"/Interpolate true"):
        assert forbidden not in pdf
    for page in reader.pages:
        for font in page["/Resources"]["/Font"].values():
            assert font["/DescendantFonts"][0]["/FontDescriptor"]["/FontFile2"].get_data()
