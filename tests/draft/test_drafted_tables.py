"""What the build reads by a drafted spec is held against the rows that were typeset."""

from reportlab.platypus import PageBreak, Spacer

from beltpipe.draft import proposal
from support.table_pages import PROSE, PULLEYS, drawn, heading, put, table, text

TEETH, SPEEDS = (20, 24, 30, 36), (100, 500, 1000)


def power_kw(width_mm, teeth, speed_rpm):
    return round(width_mm * teeth * speed_rpm / 1e5, 2)


def ratings(width_mm):
    rows = [["Speed (rpm)", "Rated power (kW) for number of teeth", "", "", ""], ["", *map(str, TEETH)]]
    rows += [[str(n), *(f"{power_kw(width_mm, z, n):.2f}" for z in TEETH)] for n in SPEEDS]
    spans = ("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (-1, 0))
    return table(rows, "grid", *spans, colWidths=[70, 50, 50, 50, 50])


def values(rows):
    return [tuple(row.values()) for row in rows]


def test_a_family_of_two_way_tables_is_one_table_keyed_by_its_captions(drafted):
    story = [
        part for mm in (10, 25, 40) for part in (heading(f"Ratings for {mm} mm wide belts"), ratings(mm))
    ]
    made = drafted(*story)
    assert made.rows == {
        "rated_power": [
            {"width_mm": mm, "speed_rpm": n, "teeth": z, "rated_power_kw": power_kw(mm, z, n)}
            for mm in (10, 25, 40)
            for n in SPEEDS
            for z in TEETH
        ]
    }
    spec = made.specs["tables"]["rated_power"]
    assert spec["parts"] == [{"width_mm": 10}, {"width_mm": 25}, {"width_mm": 40}]
    body = spec["columns"]["rated_power_kw"]
    assert (body["unit"], body["min"] < 0.2, 14.4 < body["max"] < 144) == ("kW", True, True)


def test_a_table_under_another_kind_of_title_does_not_take_the_last_caption(drafted):
    story = [part for mm in (10, 25) for part in (heading(f"Ratings for {mm} mm wide belts"), ratings(mm))]
    made = drafted(*story, PageBreak(), heading("Double-sided belts"), ratings(7))
    family, single = made.rows.values()
    assert {row["width_mm"] for row in family} == {10, 25}
    assert values(single) == [(n, z, power_kw(7, z, n)) for n in SPEEDS for z in TEETH]


def test_a_page_number_in_the_footer_is_no_key(drafted, tmp_path):
    def page(number):
        def draw(canvas):
            rows = [[str(10 * number + at), f"{3 * (10 * number + at)}.5"] for at in range(4)]
            put(canvas, table([["Teeth", "Diameter (mm)"], *rows]))
            canvas.setFont("Helvetica-Bold", 10)
            canvas.drawString(72, 55, f"{number + 30}")
            canvas.drawString(200, 55, "The Fictional Belt Works")

        return draw

    (rows,) = drafted(file=drawn(tmp_path / "footers.pdf", *map(page, range(1, 7)))).rows.values()
    assert values(rows) == [
        (z, 3 * z + 0.5) for number in range(1, 7) for z in range(10 * number, 10 * number + 4)
    ]


def test_a_list_has_types_units_and_states(drafted):
    rows = [
        ["Series", "Width [mm]", "Speed (m/s)", "Load [N]", "Screw size"],
        ["A", "10", "1 - 2", "1,5", "10 - 24"],
        ["A", "20", "> 2", "-", "12 - 28"],
        ["B", "20", "3 - 4", "on request", "12 - 28"],
        ["B", "30", "3 - 5", "7,25", "14 - 20"],
    ]
    made = drafted(heading("Allowable loads"), table(rows))
    columns = made.specs["tables"]["allowable_loads"]["columns"]
    assert {name: column.get("type", "number") for name, column in columns.items()} == {
        "series": "text",
        "width_mm": "number",
        "speed_m_per_s": "range",
        "load_n": "number",
        "screw_size": "text",
    }
    assert [(row["series"], row["width_mm"], row["load_n"]) for row in made.rows["allowable_loads"]] == [
        ("A", 10, 1.5),
        ("A", 20, "not_available"),
        ("B", 20, "consult"),
        ("B", 30, 7.25),
    ]


def test_a_table_that_runs_sideways_is_turned(drafted):
    rows = [
        ["Width (mm)", "10", "16", "25"],
        ["Mass (g/m)", "35", "56", "88"],
        ["Pull (N)", "600", "990", "1600"],
    ]
    assert drafted(heading("Belt data"), table(rows)).rows["belt_data"] == [
        {"width_mm": 10, "mass_g_per_m": 35, "pull_n": 600},
        {"width_mm": 16, "mass_g_per_m": 56, "pull_n": 990},
        {"width_mm": 25, "mass_g_per_m": 88, "pull_n": 1600},
    ]


BELTS, PAIRS = (640, 800, 960), [(20, 20), (20, 30), (24, 30), (24, 48), (30, 48)]


def distance_mm(belt, small, large):
    return belt / 2 - 2 * (small + large)


def selection(label):
    rows = [["Centre distance (mm)", "", "", "Driver teeth", "Driven teeth"]]
    rows += [[*(f"X8-{belt} {belt // 8} teeth" for belt in BELTS), "", ""]]
    rows += [[*(f"{distance_mm(belt, *pair):.1f}" for belt in BELTS), *map(str, pair)] for pair in PAIRS]
    rows += [["0.8", "0.9", "1.0", label, ""]]
    spans = [((0, 0), (2, 0)), ((3, 0), (3, 1)), ((4, 0), (4, 1)), ((3 if label else 2, -1), (4, -1))]
    return table(rows, "grid", *(("SPAN", *span) for span in spans))


def test_a_foot_row_with_no_label_is_not_taken_for_values(drafted):
    made = drafted(selection(""))
    assert (made.rows, made.causes) == ({}, ['its row with "1.0" has no label of its own'])


def test_a_selection_table_leaves_out_its_foot_row_and_says_so(drafted):
    made = drafted(selection("Length factor"))
    assert values(made.rows["centre_distance"]) == [
        (*pair, f"X8-{belt}", distance_mm(belt, *pair)) for pair in PAIRS for belt in BELTS
    ]
    assert [left["what"] for left in made.ran.data["undrafted"]] == ['the row "Length factor"']


def test_rows_that_nothing_tells_apart_are_counted(drafted):
    rows = [[8, 14, 4, 0.8], [8, 14, 4, 0.9], [8, 16, 4, 1.3], [9, 16, 5, 1.4]]
    header = ["Bore (mm)", "Outside (mm)", "Width (mm)", "Load (kN)"]
    made = drafted(heading("Bearings"), table([header, *([str(cell) for cell in row] for row in rows)]))
    assert values(made.rows["bearings"]) == [
        (*row, count) for row, count in zip(rows, (1, 2, 3, 1), strict=True)
    ]


def test_what_cannot_be_trusted_is_listed_and_the_rest_is_drafted(drafted):
    strayed = [
        ["Part", "A (mm)", "B (mm)"],
        ["P1", "1.5", "2.5"],
        ["P2", "1.6", "2.6"],
        ["P3", "1.7 2.7", "3.0"],
    ]
    two_units = [["Class", "Play (mm) (in)"], ["A", "2.54"], ["B", "0.10"], ["C", "5.08"]]
    made = drafted(
        *(heading("Parts"), table(strayed), text(PROSE), Spacer(1, 20)),
        *(heading("Play"), table(two_units), text(PROSE), Spacer(1, 20)),
        *(heading("Ratings"), ratings(10)),
    )
    assert list(made.rows) == ["rated_power"]
    assert made.causes == [
        'its values stray from their columns, as in "1.7 2.7"',
        "its column 2 gives its values in two units",
    ]


def test_a_fault_in_drafting_one_table_costs_only_that_table(drafted, monkeypatch):
    monkeypatch.setattr(proposal, "propose_two_way", lambda family, mark: [][0])
    made = drafted(heading("Ratings"), ratings(10), heading("Pulleys"), table(PULLEYS))
    assert (list(made.rows), made.causes) == (["pulleys"], ["its layout is not understood (IndexError)"])


def test_long_headings_give_names_that_a_spec_accepts(drafted):
    header = [
        "Antriebsscheibenwirkdurchmesser Nennwertbereich",
        "Riemenvorspannungsprüfkraft Mindestbetriebswert",
    ]
    (rows,) = drafted(table([header, ["10", "1.5"], ["20", "2.5"], ["30", "4"]])).rows.values()
    assert values(rows) == [(10, 1.5), (20, 2.5), (30, 4)]


def test_columns_that_would_share_a_name_are_told_apart_by_their_headings(drafted):
    rows = [["Size", "d", "D"], ["A1", "10", "26"], ["A2", "12", "28"], ["A3", "15", "32"]]
    made = drafted(heading("DIN 625"), table(rows, "grid"))
    assert made.rows == {
        "d_by_size": [
            {"size": size, "d": int(inner), "d_capital": int(outer)} for size, inner, outer in rows[1:]
        ]
    }


def test_two_numbers_over_an_empty_corner_head_a_two_way_table(drafted):
    rows = [["", "25", "50"], ["Open", "1700", "3400"], ["Spliced", "850", "1700"], ["Welded", "600", "1200"]]
    made = drafted(
        heading("Allowable load"), table(rows, "grid", ("FONT", (0, 0), (-1, 0), "Helvetica-Bold"))
    )
    assert values(made.rows["allowable_load"])[:3] == [
        ("Open", 25, 1700),
        ("Open", 50, 3400),
        ("Spliced", 25, 850),
    ]


def test_a_title_over_the_titles_of_groups_is_listed_and_cuts_no_table(drafted):
    rows = [["Belt", "Width", "Load"], ["Stock range", "", ""], ["Open", "", ""], ["A1", "10", "200"]]
    rows += [["A2", "20", "400"], ["Spliced", "", ""], ["A1", "10", "100"], ["A2", "20", "200"]]
    made = drafted(table(rows, "grid"))
    (read,) = made.rows.values()
    assert values(read)[::3] == [("Open", "A1", 10, 200), ("Spliced", "A2", 20, 200)]
    assert [(left["kind"], left["what"]) for left in made.ran.data["undrafted"]] == [
        ("row", 'the row "Stock range"')
    ]
