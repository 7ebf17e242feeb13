"""Seeded designs for every method: plausible machines, of which some hold and some do not."""

import random
from functools import cache
from math import exp, log
from typing import get_args

import beltdata
from beltdata.forms import choices
from support.calculator import NEWEST

COUNT = 150


class Dice(random.Random):
    def size(self, low, high):
        return float(f"{exp(self.uniform(log(low), log(high))):.3g}")

    def pick(self, kind):
        return self.choice(get_args(kind))

    def slope(self, steepest):
        return self.choice([0, self.randint(-steepest, steepest)])

    def some(self, **inputs):
        return {name: value for name, value in inputs.items() if self.random() < 0.4}


def flat_drive(dice):
    driver, driven = dice.size(100, 700), dice.size(100, 1200)
    speed = dice.size(500, 2900)
    vibration = {
        "belt_mass_kg_per_m2": 4,
        "excitations_per_rev": dice.randint(1, 3),
        "excitation_speed_rpm": speed,
    }
    return dict(
        power_kw=dice.size(2, 200), driver_diameter_mm=driver, driven_diameter_mm=driven,
        driver_speed_rpm=speed, centre_distance_mm=(driver + driven) * dice.size(0.8, 4),
        tension_member=dice.pick(choices.DriveMember), duty=dice.pick(choices.Duty),
        motor=dice.pick(choices.Motor), shaft_load_1pct_n_per_mm=dice.size(10, 120),
        min_pulley_diameter_mm=dice.size(40, 160), **dice.choice([{}, vibration]),
        **dice.some(
            width_mm=dice.size(30, 400), max_shaft_load_n=dice.size(3e3, 1e5),
            temperature_c=dice.randint(-30, 75)
        ),
    )  # fmt: skip


def live_roller(dice):
    length, pitch = dice.size(5, 60), dice.size(70, 200)
    return dict(
        conveyor_length_m=length, line_load_kg_per_m=dice.size(10, 150), belt_mass_kg=dice.size(2, 10),
        roller_mass_kg=length * 12, roller_count=int(1000 * length / pitch), roller_diameter_mm=50,
        roller_pitch_mm=pitch, tension_member=dice.pick(choices.DriveMember),
        nominal_pull_n_per_mm=dice.size(10, 60), driver_diameter_mm=dice.size(80, 400),
        min_pulley_diameter_mm=90,
        **dice.some(
            width_mm=dice.size(20, 150), thickness_mm=dice.size(1, 4), driver_wrap_deg=dice.randint(150, 220),
            temperature_c=dice.randint(-30, 75),
        ),
    )  # fmt: skip


def elastic_belt(dice):
    return dict(
        load_kg=dice.size(1, 30), width_mm=dice.size(100, 600), shaft_load_1pct_n_per_mm=dice.size(0.1, 0.6),
        **dice.choice([{"support": "rollers"}, {"friction": dice.size(0.3, 0.7)}]),
        **dice.some(acceleration_m_per_s2=dice.size(0.5, 4), temperature_c=dice.randint(-30, 70)),
    )  # fmt: skip


def conveyor(dice):
    load, support = dice.size(50, 3000), dice.pick(choices.Support)
    return dict(
        support=support, load_kg=load, belt_mass_kg=dice.size(10, 150), incline_deg=dice.slope(25),
        **{"return_load_kg" if support == "table_both_runs" else "roller_mass_kg": dice.size(20, 400)},
        underside=dice.choice(["U0", "NOVO", "V1", "UH"]), drum=dice.pick(choices.Drum),
        belt_type=dice.pick(choices.BeltType), driver_diameter_mm=dice.size(120, 700),
        drive_position=dice.pick(choices.DrivePosition), stiffness_1pct_n_per_mm=dice.size(4, 30),
        belt_speed_m_per_s=dice.size(0.2, 2), efficiency=0.8, length_mm=30000, length_tolerance_pct=0.2,
        **dice.some(
            width_mm=dice.size(300, 1400), reversing=True, accumulation=True, motor_power_kw=dice.size(1, 20),
            driver_wrap_deg=dice.randint(180, 240), drum_wrap_deg=dice.randint(10, 180),
        ),
        **dice.choice([{}, {}, {"take_up": "gravity"}, {"hole_count": 5, "hole_diameter_mm": 10}]),
    )  # fmt: skip


def bulk_conveyor(dice):
    return dict(
        conveyor_length_m=dice.size(25, 200), belt_speed_m_per_s=dice.size(0.5, 3),
        surcharge_deg=dice.randint(0, 10), trough_deg=dice.choice([0, 20, 30]), incline_deg=dice.slope(20),
        required_capacity_m3_per_h=dice.size(20, 400), belt_mass_kg=dice.size(200, 1500),
        material=dice.choice(["dry_sand", "grain", "potatoes", "lump_lime", "ash"]),
        roller_mass_kg=dice.size(300, 2000), belt_force_n=dice.size(2e3, 2e4),
        **dice.some(
            width_mm=dice.size(400, 1400), reversing=True, sag_mm=dice.size(5, 30), efficiency=0.85,
            scraper_pull_n=dice.size(50, 500), bearings="plain",
        ),
    )  # fmt: skip


def timing_belt(dice):
    application = dice.pick(choices.Application)
    mass = {"load_kg": dice.size(20, 600), "acceleration_m_per_s2": dice.size(0.5, 10)}
    guide = {} if application == "vertical" else {"guide": dice.pick(choices.Guide)}
    omega = {"outer_idler_mm": dice.size(90, 300), "omega_offset_mm": 200}
    return dict(
        application=application, load_variation=dice.pick(choices.LoadVariation),
        driver_teeth=dice.randint(18, 70), centre_distance_mm=dice.size(450, 6000),
        **dice.choice([{"driver_speed_rpm": dice.size(50, 4e3)}, {"belt_speed_m_per_s": dice.size(0.3, 12)}]),
        **dice.choice([mass | guide, {"power_kw": dice.size(0.3, 15)}, {"torque_nm": dice.size(10, 400)}]),
        **(omega if application == "omega" else dice.some(driven_teeth=dice.randint(18, 90))),
        **dice.choice([{}, {"pitch_mm": 8}, {"pitch_mm": 14}, {"pitch_mm": 8, "width_mm": 32}]),
    )  # fmt: skip


def positive_drive(dice):
    layout, length = dice.pick(choices.Layout), dice.size(3, 25)
    sections = [(dice.size(1, 8), dice.slope(60)) for _ in range(dice.randint(2, 4))]
    belt = dice.choice(["tpu20_pro_mini", "tpu20_pro", "tpu30_pro", "tpu40_pro"])
    rows = {"tooth_row_spacing_mm": dice.choice([100, 200, 210, 400]) if belt.endswith("pro") else 150}
    omega = {"backflex_diameter_mm": dice.size(120, 400), "omega_distance_mm": dice.size(180, 500)}
    shape = {
        "horizontal": {"conveyor_length_m": length},
        "inclined": {"conveyor_length_m": length, "incline_deg": dice.randint(-40, 40), "cleats": True},
        "swan_neck": {"sections": sections, "cleats": True, "bend_radius_mm": dice.size(320, 900)},
        "troughed": {
            "conveyor_length_m": length,
            "trough_deg": dice.randint(10, 28),
            "transition_length_mm": dice.size(600, 1400),
        },
    }
    return dict(
        layout=layout, **shape[layout], width_mm=dice.size(250, 1100), belt_mass_kg_per_m=dice.size(1, 4),
        line_load_kg_per_m=dice.size(5, 90), belt_speed_m_per_s=dice.size(0.1, 0.9), slider="HDPE",
        belt_surface="smooth_tpu", hours_per_day=dice.randint(4, 24),
        stiffness_1pct_n_per_mm=dice.size(5, 20),
        belt=belt,
        **dice.some(
            scraper=True, efficiency=0.8, temperature_c=dice.uniform(-10, 60),
            sprocket_teeth=dice.choice([8, 10, 12, 14]), oversized_sprocket=True,
        ),
        **dice.choice([{}, {}, {}, {"side_wall_height_mm": 30}]),
        **dice.choice([{}, {}, {}, rows]),
        **dice.choice([{}, {"omega_drive": True} | omega]),
    )  # fmt: skip


def htd_tension(dice):
    driver, driven = dice.size(40, 150), dice.size(40, 300)
    centres, reading = (driver + driven) * dice.size(0.8, 4), dice.size(8, 30)
    return dict(
        pitch=dice.pick(choices.HtdPitch), driver_diameter_mm=driver, driven_diameter_mm=driven,
        centre_distance_mm=centres, power_kw=dice.size(0.2, 20), driver_speed_rpm=dice.size(300, 3000),
        chart_reading=reading, measured_deflection_mm=reading * centres / 1000 * dice.size(0.9, 1.1),
        **dice.some(deflection_tolerance_pct=3),
    )  # fmt: skip


def size(method, case, **changes):
    return beltdata.calculate(method, case | changes, NEWEST)


@cache
def designs(method):
    """Each case with its result."""
    dice, draw = Dice(method), globals()[method.replace("-", "_")]
    return [(case, size(method, case)) for case in (draw(dice) for _ in range(COUNT))]
