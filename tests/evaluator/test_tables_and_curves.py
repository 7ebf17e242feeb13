import numpy as np
import pytest
from pytest import approx

from beltdata import ConsultError, InputError, MissingDataError, OutOfRangeError, State
from support.calculator import BUNDLE, command

RATING = BUNDLE.curve("eagle_pd.tooth_rating")


def test_lookup_by_key_range_and_list():
    assert (
        BUNDLE.table("extremultus.crown_height").lookup(diameter_mm=900, pulley_width_mm=300)[
            "crown_height_mm"
        ]
        == 1.5
    )
    tolerances = BUNDLE.table("extremultus.length_tolerances")
    assert tolerances.lookup(tension_member="Aramid cord", length_mm=3000)["tolerance_pct"] == 0.4
    c3 = BUNDLE.table("transilon.c3").lookup(underside="U1", drum="steel", surface="wet")["c3"]
    assert c3 is State.NOT_RECOMMENDED


def test_a_gap_is_refused_and_a_shared_end_gets_the_lower_range():
    with pytest.raises(OutOfRangeError, match=r"gap between .*\[40, 112\] and \[125, 140\]"):
        BUNDLE.table("extremultus.crown_height").lookup(diameter_mm=120, pulley_width_mm=100)
    assert BUNDLE.table("extremultus.drum_taper").lookup(drum_length_mm=600)["taper_mm"] == 0.6
    with pytest.raises(InputError, match="Also give width_mm"):
        BUNDLE.table("eagle_pd.tension").lookup(pitch_mm=8)


def test_frames_keep_states_apart_from_numbers():
    table = BUNDLE.table("transilon.c3")
    assert table.to_pandas()["c3_state"].notna().sum() == table.to_polars()["c3"].null_count() == 2


def test_a_curve_takes_numbers_and_arrays():
    assert RATING(300, pitch_mm=8) == 71
    assert RATING(np.array([[0, 100], [200, 300]]), pitch_mm=8) == approx(np.array([[85, 79], [75, 71]]))


def test_a_curve_refuses_to_leave_its_domain():
    for x in (-1, 1e6, np.array([1, 1e6])):
        with pytest.raises(OutOfRangeError, match="not extrapolated"):
            RATING(x, pitch_mm=8)
    with pytest.raises(ConsultError):
        BUNDLE.curve("extremultus.centrifugal_elongation")(
            60, tension_member="polyamide_sheet", coating_group="GT", nominal_pull_n_per_mm=6
        )
    with pytest.raises(MissingDataError, match="new-edition"):
        BUNDLE.curve("htd.deflection")(500, pitch="8M")


def test_the_table_command():
    assert len(command("table", "eagle_pd.pulleys", "--csv").rows) == 134
    ran = command("table", "eagle_pd.pulleys", "pitch_mm=8", "--json", "width_mm=16", "teeth=44")
    assert ran.data["rows"][0]["pitch_diameter_mm"] == 112.05 and ran.data["marks"][0]["grade"] == "corrected"
    assert "0.033" in command("table", "constants").out and "101" in command("table", "errata").out
    assert "Did you mean eagle_pd.pulleys?" in command("table", "eagle_pd.puleys").err


def test_the_curve_and_list_commands():
    assert command("curve", "eagle_pd.tooth_rating", 300, "pitch_mm=8", "--json").data["value"] == 71
    assert "0 to 8000" in command("curve", "eagle_pd.tooth_rating").out
    assert command("curve", "htd.deflection", 500, "pitch=8M").status == 2
    listing = command("list", "--json").data
    assert {"name": "htd.deflection", "grade": "missing"}.items() <= next(
        c for c in listing["curves"] if "htd" in c["name"]
    ).items()


def test_an_array_and_repeated_calls_agree_with_a_single_reading_at_and_beside_every_break():
    for curve in map(BUNDLE.curve, BUNDLE.curve_names):
        for member in (member for member in curve.members if member.grade != "missing"):
            breaks = np.array(member.document["breaks"], dtype=float)
            at = np.exp(breaks) if member.document["x_scale"] == "log" else breaks
            near = [at, np.nextafter(at, np.inf), np.nextafter(at, -np.inf), np.linspace(at[0], at[-1], 99)]
            xs = np.concatenate(near).clip(member.start, member.end)
            read = pytest.approx([curve.read(x, **member.parameters).value for x in xs.tolist()], rel=1e-12)
            assert curve(xs, **member.parameters).tolist() == read
            assert [curve(x, **member.parameters) for x in xs.tolist()] == read
            for beyond in (np.nextafter(member.end, np.inf), np.nextafter(member.start, -np.inf), np.nan):
                with pytest.raises(InputError):
                    curve(float(beyond), **member.parameters)
