"""Each shape of table becomes the tidy table that an engineer would look its values up in."""

from reportlab.platypus import PageBreak, Spacer

from support.table_pages import heading, table, text

PLAIN = ("FONT", (0, 0), (-1, -1), "Helvetica", 9)


def values(rows):
    return [tuple(row.values()) for row in rows]


def span(left, top, right, bottom):
    return "SPAN", (left, top), (right, bottom)


def bold(header_rows):
    return "FONT", (0, 0), (-1, header_rows - 1), "Helvetica-Bold", 9


def loads(factor, load_heading="Rated load (N)"):
    return table(
        [["Width (mm)", load_heading, "Mass (g/m)"], *([f"{w}", f"{w * factor}", "7"] for w in (10, 25))]
    )


def test_a_sheets_model_is_a_key_and_headers_that_are_worded_differently_are_one_family(drafted):
    made = drafted(
        *(text("Model: AX 3M", 18), Spacer(1, 30), heading("Loads"), loads(3), PageBreak()),
        *(text("Model : AX 5M", 18), Spacer(1, 30), heading("Loads"), loads(5, "Rated belt load (N)")),
    )
    assert made.rows == {
        "loads": [
            {"model": f"AX {pitch}M", "width_mm": width, "rated_load_n": width * pitch, "mass_g_per_m": 7}
            for pitch in (3, 5)
            for width in (10, 25)
        ]
    }


def test_opposite_headings_are_not_one_family(drafted):
    made = drafted(
        heading("Red"), loads(3, "Minimum load (N)"), heading("Blue"), loads(5, "Maximum load (N)")
    )
    assert [list(rows[0])[1] for rows in made.rows.values()] == ["minimum_load_n", "maximum_load_n"]


def test_key_value_blocks_are_keyed_by_the_titles_over_them(drafted):
    def block(name, hardness):
        rows = [["Hardness", hardness], ["Pretension", "1 - 2 %"], ["Food contact", "Approved"]]
        return text(name, 14), Spacer(1, 12), table(rows, "grid", PLAIN), Spacer(1, 30)

    made = drafted(*block("Roundflex red", "85 ShA"), *block("Hardcord ivory", "63 ShD"))
    assert values(made.rows["properties"]) == [
        row
        for name, number, unit in (("Roundflex red", 85, "ShA"), ("Hardcord ivory", 63, "ShD"))
        for row in (
            (name, "Hardness", f"{number} {unit}", number, None, None, unit),
            (name, "Pretension", "1 - 2 %", None, 1, 2, "%"),
            (name, "Food contact", "Approved", None, None, None, None),
        )
    ]


def test_properties_under_merged_labels_keep_their_own_units(drafted):
    rows = [
        ["AX5M", "", "Cord", ""],
        ["", "", "steel", "aramid"],
        ["One-way bending", "Least teeth", "16", "18"],
        ["", "Least idler", "30mm", ""],
        ["Reverse bending", "Least teeth", "25", "28"],
        ["", "Least idler", "60mm", "70mm"],
    ]
    spans = span(0, 0, 1, 1), span(2, 0, 3, 0), span(0, 2, 0, 3), span(0, 4, 0, 5)
    found = drafted(heading("Flexibility"), table(rows, "grid", bold(2), *spans)).rows["flexibility"]
    assert list(found[0]) == ["model", "category", "property", "cord", "printed_value", "value", "unit"]
    assert values(found)[:3] == [
        ("AX5M", "One-way bending", "Least teeth", "steel", "16", 16, None),
        ("AX5M", "One-way bending", "Least teeth", "aramid", "18", 18, None),
        ("AX5M", "One-way bending", "Least idler", "steel", "30mm", 30, "mm"),
    ]
    assert len(found) == 7


def test_blocks_that_are_stacked_in_one_grid_are_two_tables(drafted):
    rows = [
        ["Type", "Pitch (mm)", "Height (mm)", "Angle (°)"],
        ["PH", "1.6", "3", "40"],
        ["PK", "3.56", "7", "40"],
        ["", "Length (mm)", "", ""],
        ["2PK", "786-905", "", ""],
        ["3PK", "605-1215", "", ""],
    ]
    upper, lower = drafted(table(rows, "grid", *(span(1, row, 3, row) for row in (3, 4, 5)))).rows.values()
    assert values(upper) == [("PH", 1.6, 3, 40), ("PK", 3.56, 7, 40)]
    assert [(row["size"], row["min_length_mm"], row["max_length_mm"]) for row in lower] == [
        ("2PK", 786, 905),
        ("3PK", 605, 1215),
    ]


def test_a_marked_matrix_has_a_row_for_each_mark(drafted):
    rows = [
        ["Quality", "Diameter (mm)", "", ""],
        ["", "4", "6", "8"],
        ["Smooth", "•", "•", ""],
        ["Rough", "", "•", "•"],
    ]
    made = drafted(heading("Stock sizes"), table(rows, "grid", bold(2), span(0, 0, 0, 1), span(1, 0, 3, 0)))
    assert [(row["quality"], row["diameter_mm"]) for row in made.rows["stock_sizes"]] == [
        ("Smooth", 4),
        ("Smooth", 6),
        ("Rough", 6),
        ("Rough", 8),
    ]


def test_a_matrix_with_several_columns_of_labels_is_not_transposed(drafted):
    rows = [
        ["", "", "4", "6", "8"],
        ["Corded", "Smooth", "•", "•", ""],
        ["Corded", "Rough", "", "•", "•"],
        ["Plain", "Smooth", "•", "", "•"],
    ]
    (made,) = drafted(heading("Stock sizes"), table(rows, "grid", bold(1))).rows.values()
    assert [row["heading"] for row in made] == [4, 6, 6, 8, 4, 8]


def test_uneven_header_rows_of_numbers_are_two_keys(drafted):
    rows = [
        ["Speed (rpm)", "10", "", "20", "", "30"],
        ["", "1", "2", "1", "2", ""],
        ["100", "0.1", "0.2", "0.3", "0.4", "0.5"],
        ["200", "1.1", "1.2", "1.3", "1.4", "1.5"],
    ]
    spans = span(0, 0, 0, 1), span(1, 0, 2, 0), span(3, 0, 4, 0), span(5, 0, 5, 1)
    (found,) = drafted(table(rows, "grid", bold(2), *spans)).rows.values()
    assert values(found)[:5] == [
        (100, 10, 1, 0.1),
        (100, 10, 2, 0.2),
        (100, 20, 1, 0.3),
        (100, 20, 2, 0.4),
        (100, 30, 30, 0.5),
    ]


def test_one_row_is_a_table_and_its_tolerances_are_numbers(drafted):
    rows = [
        ["Part", "Wall (mm)", "Bore (in)", "Fit (in)"],
        ["P1", "2.5 ± 0.2", 'over 1-1/2" thru 4"', "-.001/-.003"],
    ]
    (row,) = drafted(heading("Sleeves"), table(rows)).rows["sleeves"]
    assert (row["wall_mm"], row["upper_wall_mm"], row["lower_wall_mm"]) == (2.5, 0.2, -0.2)
    assert (row["bore_range"], row["upper_fit_in"], row["lower_fit_in"]) == ("(1.5, 4]", -0.001, -0.003)


def test_a_table_with_no_header_is_drafted_by_position(drafted):
    rows = [["2", "0.80"], ["3", "0.77"], ["4", "0.76"], ["5", "0.75"]]
    made = drafted(heading("Belt count factor"), table(rows, "grid", PLAIN))
    assert values(made.rows["belt_count_factor"]) == [(2, 0.8), (3, 0.77), (4, 0.76), (5, 0.75)]


def test_an_empty_label_does_not_repeat_that_of_another_group(drafted):
    rows = [
        ["Size", "Version", "Unit", "AX300", "AX400"],
        ["Height", "low", "mm", "1905", "1910"],
        ["", "tall", "mm", "1942", "1950"],
        ["Mass", "", "kg", "2025", "2065"],
    ]
    found = drafted(heading("Dimensions"), table(rows)).rows["dimensions"]
    assert [(row["category"], row["property"]) for row in found[::2]] == [
        ("Height", "low"),
        ("Height", "tall"),
        ("Mass", "-"),
    ]


def test_two_values_in_two_units_are_no_range(drafted):
    rows = [["Motor", "Thrust (kg/lb)"], ["M1", "2,500/5,500"], ["M2", "4,536/10,000"]]
    assert values(drafted(heading("Motors"), table(rows)).rows["motors"]) == list(map(tuple, rows[1:]))


def test_labels_and_values_in_two_pairs_of_columns_are_one_list(drafted):
    rows = [["Hardness", "85 ShA", "Roll", "30 m"], ["Pretension", "2 %", "Colour", "Red"]]
    (found,) = drafted(heading("Roundflex data"), table(rows, "grid", PLAIN)).rows.values()
    assert [(row["property"], row["value"]) for row in found] == [
        ("Hardness", 85),
        ("Pretension", 2),
        ("Roll", 30),
        ("Colour", None),
    ]
