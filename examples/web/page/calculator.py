"""What the page asks of beltdata. Each function takes and gives JSON text."""

import json

import beltdata
from beltdata import methods
from beltdata.calc import explain
from beltdata.calc.html_sheet import html_sheet
from beltdata.calc.schema import input_schema

bundle = beltdata.load("bundle.zip")


def describe_methods() -> str:
    """The input schema and a starting case of each method whose catalogue the bundle holds."""
    catalogues = {source["catalogue"] for source in bundle.sources}
    found = (methods.find(name, bundle) for name in (*methods.NAMES, *bundle.procedure_names))
    described = [
        {"schema": input_schema(method, bundle), "starter": method.starter()}
        for method in found
        if method.catalogue in catalogues
    ]
    about = f"Bundle {bundle.version or bundle.digest[:12]}, beltdata {beltdata.__version__}"
    return json.dumps({"about": about, "methods": described})


def calculate(method: str, inputs: str) -> str:
    try:
        result = beltdata.calculate(method, json.loads(inputs), bundle)
    except beltdata.BeltdataError as error:
        return json.dumps({"error": str(error), "field": getattr(error, "field", None)})
    lines = [
        {
            "name": line.name,
            "label": line.description,
            "amount": explain.amount(result, line.name, line.value),
        }
        for line in result.working
    ]
    remarks = {
        "objections": explain.objections(result),
        "warnings": explain.other_warnings(result),
        "unchecked": list(explain.format_unchecked(result)),
    }
    return json.dumps({"verdict": result.verdict, "grade": result.grade, "lines": lines, **remarks})


def sheet(method: str, inputs: str, title_block: str) -> str:
    """The calculation sheet, as HTML."""
    result = beltdata.calculate(method, json.loads(inputs), bundle)
    return html_sheet(methods.find(method, bundle), result, bundle, json.loads(title_block))
