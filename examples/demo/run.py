"""A tour in a scratch workspace.

A sixth catalogue is added with no Python, refreshed and audited. Then diagrams replace the derived curves.
"""

import argparse
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from draw import EDITIONS, draw_edition
from stand_ins import LABEL, prepare_stand_in

from beltpipe.paths import Workspace

HERE = Path(__file__).parent
MARKER = "made-by-the-demo"
FAN_DRIVE = "motor_power_kw=1.1 speed_rpm=2900 diameter_mm=50 machine=fan hours_h=10"
FLAT_DRIVE = (
    "power_kw=90 driver_diameter_mm=355 driver_speed_rpm=1480 driven_diameter_mm=900 centre_distance_mm=2200 "
    "duty=nearly_steady motor=soft_start tension_member=polyamide_sheet coating=GT nominal_pull_n_per_mm=40 "
    "shaft_load_1pct_n_per_mm=40 belt_mass_kg_per_m2=4 min_pulley_diameter_mm=280"
)


def say(text: str) -> None:
    print(f"\n### {text}", flush=True)


def run(folder: Path, command: str) -> None:
    print(f"\n$ {command}", flush=True)
    if subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=folder, check=False).returncode:
        sys.exit(f"The demo stopped: `{command}` failed.")


def show(path: Path) -> None:
    print(f"\n--- {path.name}\n{path.read_text(encoding='utf-8')}", flush=True)


def newest(folder: Path) -> str:
    return Workspace(folder).versions()[-1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where to make the workspace")
    folder = parser.parse_args().folder.resolve()
    if (folder / MARKER).exists():
        shutil.rmtree(folder)
    folder.parent.mkdir(parents=True, exist_ok=True)

    say("1. Make a workspace. It has the five catalogues and their releases.")
    run(folder.parent, f"beltpipe init {shlex.quote(folder.name)}")
    (folder / MARKER).touch()
    for edition in EDITIONS:
        draw_edition(folder / f"{edition}.pdf", edition)

    say("2. A fictional maker sends first.pdf. Its specs are drafted, and build with no edit.")
    run(folder, "beltpipe draft fictional first.pdf")
    show(folder / "raw/fictional/tables.toml")
    run(folder, "beltpipe new-edition fictional first.pdf --edition first")
    run(folder, "beltdata table fictional.service_factors --bundle candidate")
    run(folder, "beltdata curve fictional.power_rating 1000 profile=X8 --bundle candidate")
    run(folder, "beltdata zone fictional.profile_selection 1450 4 --bundle candidate")
    run(folder, "beltpipe chart first.pdf --page 2 --overlay overlay.png")

    say("3. A person adds a constant, a rule, the procedure, and the worked example that gates the build.")
    for name in ("raw", "validation"):
        shutil.copytree(HERE / name, folder / name, dirs_exist_ok=True)
    show(folder / "raw/fictional/procedures.toml")
    run(folder, "beltpipe build")
    run(folder, "beltpipe publish")
    first = newest(folder)
    run(folder, f"beltdata calc fictional.drive {FAN_DRIVE} --bundle releases/{first}")

    say("4. second.pdf is restyled and reordered, and some numbers have moved. No spec changes.")
    run(folder, "beltpipe new-edition fictional second.pdf --edition second")
    run(folder, "beltpipe diff")
    run(folder, "beltpipe publish")

    say("5. An auditor asks what moved, and where a number came from.")
    run(folder, f"beltpipe diff {first} {newest(folder)} --output diff.html")
    run(folder, "beltpipe trace fictional.standard_widths profile=X8 width_mm=30 allowable_pull_n")
    run(folder, "beltpipe history fictional.standard_widths")

    say("6. The c4/F'U, elastic-belt and te/Lf diagrams are read from PDFs. These ones are INVENTED.")
    for catalogue in ("extremultus", "htd"):
        pdf = prepare_stand_in(Workspace(folder), catalogue)
        run(folder, f"beltpipe new-edition {catalogue} {pdf.name} --edition {LABEL}")

    say("7. The worked examples passed on the digitised curves, which now size a belt. None is published.")
    run(folder, f"beltdata calc flat-drive {FLAT_DRIVE} --bundle candidate")
    run(folder, "beltdata curve htd.deflection 950 pitch=8M --bundle candidate")

    say(f"Done. In {folder}, open reports/index.html, diff.html and overlay.png.")


if __name__ == "__main__":
    main()
