"""Index a bundle's tables, curves, zones, procedures and constants by name, as plain data."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from beltdata import Bundle, State
from beltpipe.views.spelling import pairs, shorten_hash

Record = dict[str, Any]
CONSTANTS = "constants"


class Contents:
    def __init__(self, bundle: Bundle) -> None:
        self.bundle = bundle
        self._cells: dict[str, dict[tuple[str, str], Record]] = {}

    @property
    def name(self) -> str:
        return self.bundle.version or f"candidate {shorten_hash(self.bundle.digest)}"

    @cached_property
    def sources(self) -> dict[str, Record]:
        return {source["catalogue"]: source for source in self.bundle.sources}

    @cached_property
    def tables(self) -> dict[str, Record]:
        resources = self.bundle.descriptor["resources"]
        return {each["name"]: dict(each) for each in resources if each["role"] == "table"}

    @cached_property
    def curves(self) -> dict[str, Record]:
        return {name: dict(self.bundle.curve(name).document) for name in self.bundle.curve_names}

    @cached_property
    def zones(self) -> dict[str, Record]:
        return {name: dict(self.bundle.zones(name).document) for name in self.bundle.zone_names}

    @cached_property
    def procedures(self) -> dict[str, Record]:
        return {name: dict(self.bundle.procedure(name).document) for name in self.bundle.procedure_names}

    @property
    def names(self) -> set[str]:
        return {*self.tables, *self.curves, *self.zones, *self.procedures, *self.constants}

    def settled(self, resource: str) -> list[Record]:
        """Return the doubts about a table, or about the constants, that a person has settled."""
        found = (each for each in self.bundle.descriptor["resources"] if each["name"] == resource)
        return [record for each in found for record in each.get("settled", ())]

    def list_plotted_sources(self) -> Iterator[tuple[str, str, Record]]:
        """Yield the resource, the name and the source of each member of a curve, and of each zone."""
        for name, curve in self.curves.items():
            yield from ((name, pairs(own["parameters"]), own.get("source", {})) for own in curve["members"])
        for name, chart in self.zones.items():
            yield from ((name, f"zone {own['name']}", own.get("source", {})) for own in chart["zones"])

    @cached_property
    def constants(self) -> dict[str, Record]:
        places = {row["name"]: row for row in self.bundle.records("constants", "constants")}
        return {
            name: places[name] | constant._asdict() | {"grade": str(constant.grade)}
            for name, constant in self.bundle.constants.items()
        }

    @cached_property
    def errata(self) -> list[Record]:
        return [{name: value or "" for name, value in erratum.items()} for erratum in self.bundle.errata]

    def fields(self, table: str) -> dict[str, Record]:
        return self.bundle.table(table).fields

    def rows(self, table: str) -> dict[str, Record]:
        """Return a table's rows by the text of their key."""
        return {
            row.key: {name: str(value) if isinstance(value, State) else value for name, value in row.items()}
            for row in self.bundle.table(table).rows
        }

    def cells(self, table: str) -> dict[tuple[str, str], Record]:
        if table not in self._cells:
            self._cells[table] = {(cell["key"], cell["column"]): cell for cell in self.bundle.cells(table)}
        return self._cells[table]

    @staticmethod
    def catalogue_of(resource: str) -> str:
        return resource.partition(".")[0].replace("_", "-")

    def list_changed_tables(self, other: "Contents") -> list[str]:
        """Return the tables of either bundle whose values or origins may differ in the other."""
        names = sorted(self.tables | other.tables)
        return [name for name in names if self._fingerprint(name) != other._fingerprint(name)]

    def _fingerprint(self, table: str) -> list[Record]:
        resources = self.bundle.descriptor["resources"]
        found = [resource for resource in resources if resource["name"] in (table, f"{table}.cells")]
        return [*found, self.sources.get(self.catalogue_of(table), {})]
