from netzportal.tables.cells import from_workbook


def test_the_noise_of_a_formula_is_not_read_as_decimals():
    assert str(from_workbook(17.1 * 1.03)) == "17.613"
    assert str(from_workbook(51238696781.0)) == "51238696781"
