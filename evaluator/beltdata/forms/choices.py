"""The values that each choice takes. Where a table lists them, these are the newest release's."""

from typing import Any, Literal

from beltdata.errors import InputError
from beltdata.reader.bundle import BundleReader

DriveMember = Literal["polyamide_sheet", "polyester_fabric", "polyester_cord", "aramid_fabric", "aramid_cord"]
TensionMember = Literal[DriveMember, "polyamide_fabric", "polyurethane_sheet"]
Duty = Literal["steady", "nearly_steady", "uneven", "heavy_shocks"]
Motor = Literal["variable_speed", "soft_start", "direct_on_line"]
Machine = Literal["piston_compressor", "water_turbine", "frame_saw", "other"]
ElasticSupport = Literal["table", "rollers"]

Underside = Literal[
    "0", "A0", "E0", "T", "U0", "P", "NOVO", "U1", "V1", "VH", "UH", "V2H", "U2H", "V5H", "V10H", "V3", "V5",
    "U2", "A5", "E3",
]  # fmt: skip
BeltType = Literal[
    "E 2/1", "E 3/2", "E 2/2", "E 3/1", "E 4/1", "E 4/2", "E 5/2", "E 6/1", "NOVO", "E 8/2", "E 10/M",
    "E 12/3", "E 12/2", "E 15/M", "E 18/3", "E 20/M", "E 30/3", "E 44/3",
]  # fmt: skip
Drum = Literal["steel", "lagged"]
Support = Literal["table", "rollers", "table_both_runs"]
DrivePosition = Literal["head", "return", "tail"]
TakeUp = Literal["screw", "gravity"]
Material = Literal[
    "ash", "dry_ash", "wet_ash", "moist_earth", "grain", "grain_except_oats", "hard_wood", "soft_wood",
    "wood_chips", "charcoal", "pulses", "lump_lime", "fertiliser", "potatoes", "fine_salt", "rock_salt",
    "gypsum_powder", "lump_gypsum", "flour", "clinker", "dry_clay", "wet_clay", "dry_sand", "wet_sand",
    "soap_flakes", "sludge", "peat", "refined_sugar", "raw_sugar", "lump_sugar", "grain_except_rye", "sand",
    "cement",
]  # fmt: skip
Bearings = Literal["rolling", "plain"]

Application = Literal["linear", "omega", "vertical", "conveying"]
Joining = Literal["open", "spliced"]
Guide = Literal["pu_steel", "pu_polyamide", "pu_nft_steel", "pu_nft_polyamide", "bearing"]
LoadVariation = Literal["steady", "low", "medium", "high"]

Layout = Literal["horizontal", "inclined", "swan_neck", "troughed"]
Slider = Literal["HDPE", "stainless_steel"]
BeltSurface = Literal["smooth_tpe", "smooth_tpu", "diamond_tpu"]
SoliflexBelt = Literal[
    "tpu15_pro_mini", "tpu20_pro_mini", "tpu20_pro", "tpu30_pro", "tpu40_pro", "tpe20_pro", "tpe30_pro"
]
Series = Literal["pro_mini", "pro"]
ToothRows = Literal[2, 4]
BendGuide = Literal["shoes", "wheels"]
TroughSupport = Literal["outside", "between"]

HtdPitch = Literal["3M", "5M", "8M", "14M"]


def parse_coating(value: Any, bundle: BundleReader) -> str:
    """Check an Extremultus coating code: a letter for the underside, and one for the top."""
    code, letters = str(value).strip().upper(), bundle.memo.get(parse_coating)
    if letters is None:
        letters = bundle.memo[parse_coating] = bundle.table("extremultus.tension_members").choices("coating")
    if not (1 <= len(code) <= 2 and code[0] in letters and code[-1] in letters):
        cure = f"Give the letters of underside and top, such as GT, from {', '.join(sorted(letters))}."
        raise InputError(f"{repr(value)[:40]} is not known. {cure}")
    return code


def list_chemicals(bundle: BundleReader) -> list[str]:
    """The substances of the Extremultus resistance table, which an edition may drop, and `other`."""
    name = "extremultus.chemical_resistance"
    return [*sorted(bundle.table(name).choices("substance") if name in bundle.table_names else ()), "other"]
