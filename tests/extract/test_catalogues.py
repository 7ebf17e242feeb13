"""The five transcripts against values read from the catalogues."""

import pytest

import beltdata

BUNDLE = beltdata.load("1.0.0")
C5 = "extremultus.centrifugal_elongation"
SHEET = {"tension_member": "polyamide_sheet"}


@pytest.mark.parametrize(
    ("table", "key", "column", "value"),
    [
        ("eagle_pd.tooth_rating", {"pitch_mm": 14, "speed_rpm": 3500}, "rating_n_per_cm", 50),
        ("eagle_pd.tension", {"pitch_mm": 14, "width_mm": 52.5}, "spliced_tension_n", 7350),
        ("eagle_pd.belt_properties", {"pitch_mm": 8}, "thickness_tolerance_mm", 0.3),
        ("eagle_pd.pulleys", {"width_mm": 16, "teeth": 44}, "pitch_diameter_mm", 112.05),
        ("eagle_pd.pulleys", {"width_mm": 32, "teeth": 75}, "figure", 2),
        ("eagle_pd.safety_factor", {"load_variation": "medium"}, "safety_factor", 1.7),
        ("eagle_pd.clamp_plates", {"width_mm": 52.5}, "belt_code", "G"),
        ("transilon.c1", {"underside": "U0", "drum": "lagged", "surface": "dry", "wrap_deg": 180}, "c1", 1.5),
        (
            "transilon.c1",
            {"underside": "T", "drum": "steel", "surface": "wet", "wrap_deg": 240},
            "c1",
            "not_recommended",
        ),
        ("transilon.c2", {"belt_type": "E 10/M"}, "c2_n_per_mm", 15),
        ("transilon.c6", {"incline_deg": 22}, "c6", 0.76),
        ("transilon.flat_capacity", {"surcharge_deg": 0, "width_mm": 400}, "capacity_m3_per_h", 25),
        ("transilon.flat_capacity", {"surcharge_deg": 0, "width_mm": 1400}, "capacity_m3_per_h", 94),
        ("transilon.densities", {"name": "wet_ash"}, "max_density_t_per_m3", 0.7),
        ("soliflex.belts", {"belt": "tpu40_pro"}, "min_temperature_c", -5),
        ("soliflex.belts", {"belt": "tpe30_pro"}, "max_temperature_c", 80),
        ("soliflex.side_walls", {"series": "pro_mini", "teeth": 12}, "max_height_mm", 30),
        ("soliflex.guide_spacing", {"series": "pro_mini", "teeth_side": "inner"}, "lower_tolerance_mm", -2),
        ("htd.test_force", {"pitch": "8M"}, "force_n_per_mm", "missing"),
        ("extremultus.crown_height", {"diameter_mm": 450, "pulley_width_mm": 355}, "crown_height_mm", 1.0),
        ("extremultus.crown_height", {"diameter_mm": 2000, "pulley_width_mm": 355}, "crown_height_mm", 2.5),
        (
            "extremultus.width_tolerances",
            {"tension_member": "aramid_fabric", "width_mm": 50},
            "lower_tolerance_mm",
            -0.3,
        ),
        ("extremultus.chemical_resistance", {"substance": "mustard"}, "coating_r", "partly_resistant"),
        ("extremultus.temperatures", SHEET | {"coating": "LT"}, "min_temperature_c", -40),
        (C5, SHEET | {"coating": "LT", "nominal_pull_n_per_mm": 65, "belt_speed_m_per_s": 70}, "c5_pct", 0.9),
        (
            C5,
            SHEET | {"coating": "GT", "nominal_pull_n_per_mm": 6, "belt_speed_m_per_s": 60},
            "c5_pct",
            "consult",
        ),
    ],
)
def test_value(table, key, column, value):
    assert BUNDLE.table(table).lookup(**key)[column] == value


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("eagle_pd.pulleys", 134),
        ("transilon.incline_limits", 18),
        ("extremultus.pulley_widths", 40),
        (C5, 170),
    ],
)
def test_row_count(table, rows):
    assert len(BUNDLE.table(table).rows) == rows


def test_a_corrected_value_keeps_its_print_and_place():
    cells = BUNDLE.cells("eagle_pd.pulleys")
    cell = next(cell for cell in cells if (cell["key"], cell["column"]) == ("8|16|44", "pitch_diameter_mm"))
    assert (cell["printed"], cell["grade"], cell["row"], cell["col"]) == ("101,86", "corrected", 13, 1)


def test_both_ether_rows_are_kept_as_suspect():
    rows = BUNDLE.table("extremultus.chemical_resistance").select(substance="ether")
    assert [(row["coating_r"], row.mark("coating_r").suspect) for row in rows] == [
        ("resistant", True),
        ("not_resistant", True),
    ]


def test_every_erratum_finds_its_misprint():
    assert {erratum["status"] for erratum in BUNDLE.errata} == {"applied", "noted"}
