from tariffs.exchange.pasted import find_tables

TABLE = """Zone\tvon kW\tbis kW\t€/kW netto\t€/kW brutto\tZonenentgelt netto\tZonenentgelt brutto
1\t0\t400\t20,00\t23,80\t8.000,00\t9.520,00
2\t401\t1.000\t15,00\t17,85\t9.000,00\t12.000,00
3\t1.001\t3.000\t10,00\t11,90\t20.000,00\t23.800,00
4\t3.001\t\t8,00\t9,52\t\t
"""


def test_a_misprinted_gross_amount_of_a_whole_zone_is_remarked():
    (proposal,) = find_tables(TABLE).proposals
    (remark,) = proposal.remarks
    assert "12.000,00 as gross" in remark
    assert "10.710,00" in remark
