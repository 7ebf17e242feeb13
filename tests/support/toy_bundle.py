"""A small bundle of a fictional maker, written straight from the format, to change and compare."""

import csv
import hashlib
import io
import json
from itertools import pairwise

from beltdata import Bundle

CELL_TYPES = {"page": "integer", "line": "integer", "row": "integer", "col": "integer", "suspect": "boolean"}
CELL_COLUMNS = "key column grade suspect erratum edition method page row col bbox printed"
CONSTANT_COLUMNS = "name value unit section description grade suspect note edition status page printed"
ERRATUM_COLUMNS = "id catalogue resource key column printed corrected kind blame proof status"
STATES = ["", "consult", "not_recommended", "not_available", "missing"]


def polyline(points, half_width=0.0, grade="printed", source=None, **parameters):
    """A member that runs straight from point to point."""
    ends = [points[0][0], points[-1][0]]
    return {
        "parameters": parameters,
        "grade": grade,
        "suspect": False,
        "note": "",
        "x_scale": "linear",
        "y_scale": "linear",
        "domain": ends,
        "above_domain": "refuse",
        "breaks": [x for x, _ in points],
        "coefficients": [[0, 0, (y1 - y0) / (x1 - x0), y0] for (x0, y0), (x1, y1) in pairwise(points)],
        "band": {"at": ends, "half_width": [half_width] * 2},
        "points": [list(point) for point in points],
        "fit": {},
        "source": source or {"kind": "law", "formula": "a straight line", "inputs": {}},
    }


def grip(wrap_deg, **options):
    """The toy's law: grip = wrap_deg · (1 + diameter_mm / 100) / 10."""
    return polyline([(100, wrap_deg / 5), (300, wrap_deg * 2 / 5)], wrap_deg=wrap_deg, **options)


class Toy:
    def __init__(self, edition="2026"):
        self.source = {"catalogue": "toy", "maker": "Toy Belts", "title": "Belts", "edition": edition}
        self.source |= {"document": "catalogue.pdf", "kind": "pdf", "sha256": "0" * 64}
        self.fields = [
            {"name": "kind", "type": "string"},
            {"name": "width_mm", "type": "number", "unit": "mm"},
            {"name": "pull_n", "type": "number", "unit": "N"},
            {"name": "teeth", "type": "integer"},
            {"name": "coatings", "type": "string"},
            {"name": "wording", "type": "string", "label": True},
        ]
        self.key = ["kind", "width_mm"]
        self.rows = [
            self.row("open", 10, 100, 20),
            self.row("open", 12.5, 125, 22),
            self.row("0", 10, 50, 24),
        ]
        self.marks, self.errata, self.examples = [], [], []
        self.page = 1
        self.zones = self.procedure = None
        self.about_table = {}
        self.constants = [
            {"name": "toy.friction", "value": 0.3, "unit": "", "section": "2", "description": "Friction"}
            | {"grade": "printed", "suspect": False, "status": "stated"}
        ]
        self.curve = {
            "name": "toy.grip",
            "catalogue": "toy",
            "title": "Grip",
            "section": "3",
            "x": {"name": "diameter_mm", "unit": "mm"},
            "y": {"name": "grip_n", "unit": "N"},
            "parameters": [{"name": "wrap_deg", "interpolation": "linear"}],
            "members": [grip(100), grip(200)],
        }

    @staticmethod
    def row(kind, width_mm, pull_n, teeth, coatings="G, T", wording="aperta"):
        return dict(locals())

    def mark(self, key, column, grade="printed", suspect=False, erratum=""):
        self.marks.append(
            {"key": key, "column": column, "grade": grade, "suspect": suspect, "erratum": erratum}
        )

    def _cells(self):
        marks = {(mark["key"], mark["column"]): mark for mark in self.marks}
        for at, row in enumerate(self.rows):
            key = "|".join(str(row[name]) for name in self.key)
            for col, name in enumerate(field["name"] for field in self.fields):
                box = f"{100 + 60 * col} {100 + 20 * at} {150 + 60 * col} {115 + 20 * at}"
                place = {"page": self.page, "row": at, "col": col, "bbox": box, "printed": row.get(name)}
                cell = {"key": key, "column": name, "edition": self.source["edition"], "method": "pdf"}
                yield cell | place | marks.get((key, name), {})

    def files(self):
        files, resources = {}, []

        def add(role, name, path, text, **described):
            files[path] = text.encode()
            digest = hashlib.sha256(files[path]).hexdigest()
            size = {"bytes": len(files[path]), "hash": f"sha256:{digest}"}
            resources.append({"role": role, "name": name, "path": path, **size, **described})

        def add_records(role, name, path, columns, rows):
            types = CELL_TYPES | {"value": "number"}
            fields = [{"name": column, "type": types.get(column, "string")} for column in columns.split()]
            add(role, name, path, _csv(fields, rows), schema={"fields": fields})

        if self.fields:
            schema = {"fields": self.fields, "primaryKey": self.key, "missingValues": STATES}
            about = {"catalogue": "toy", "title": "Belts", "section": "1", "lists": {"coating": "coatings"}}
            about |= {"ranges": {}} | self.about_table
            text = _csv(self.fields, self.rows)
            add("table", "toy.belts", "tables/toy.belts.csv", text, schema=schema, marks=self.marks, **about)
            add_records("cells", "toy.belts.cells", "cells/toy.belts.csv", CELL_COLUMNS, self._cells())
        if self.curve:
            add("curve", "toy.grip.curve", "curves/toy.grip.json", json.dumps(self.curve))
        if self.zones:
            add("zones", "toy.sizes.zones", "zones/toy.sizes.json", json.dumps(self.zones))
        if self.procedure:
            add("procedure", "toy.drive.procedure", "procedures/toy.drive.json", json.dumps(self.procedure))
        constants = [{"edition": self.source["edition"]} | constant for constant in self.constants]
        add_records("constants", "constants", "constants.csv", CONSTANT_COLUMNS, constants)
        add_records("errata", "errata", "errata.csv", ERRATUM_COLUMNS, self.errata)
        add("examples", "examples", "examples.json", json.dumps(self.examples))
        descriptor = {"format_version": 1, "sources": [self.source], "resources": resources}
        return files | {"datapackage.json": json.dumps(descriptor).encode()}

    def bundle(self):
        return Bundle(self.files())

    def write(self, folder, version=None):
        files = self.files()
        if version:
            files["release.json"] = json.dumps({"version": version, "digest": self.bundle().digest}).encode()
        for path, content in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        return folder


def erratum(**changes):
    place = {"id": "pull", "catalogue": "toy", "resource": "toy.belts", "key": "open|10", "column": "pull_n"}
    fault = {"printed": "10", "corrected": "100", "kind": "correction", "blame": "maker"}
    return place | fault | {"proof": "Pull is ten times the width.", "status": "applied"} | changes


def _csv(fields, rows):
    text = io.StringIO()
    writer = csv.DictWriter(
        text, [field["name"] for field in fields], extrasaction="ignore", lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
