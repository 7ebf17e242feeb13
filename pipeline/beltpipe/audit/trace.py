"""Trace a number to its source: a cell, a constant, a point on a curve or in a zone, or a procedure."""

from beltdata import InputError, NoValueError, Procedure, Use
from beltpipe.audit.question import Question
from beltpipe.audit.trace_plotted import list_curve_inputs, trace_curve, trace_zones
from beltpipe.audit.trace_values import drop_repeats, trace_cell, trace_constant, trace_row
from beltpipe.views.contents import Contents, Record


def trace(
    contents: Contents, question: Question, as_curve: bool = False, as_procedure: bool = False
) -> Record:
    """Answer a question with a record. Where a table and a curve share the name, a printed row wins."""
    name = question.name
    is_curve = name in contents.curves
    if as_curve and not is_curve:
        raise InputError(f"{name} is not a curve. Leave out --curve.")
    if as_procedure and name not in contents.procedures:
        raise InputError(f"{name} is not a procedure. Leave out --procedure.")
    is_data = any(
        name in kind for kind in (contents.tables, contents.curves, contents.zones, contents.constants)
    )
    if as_procedure or not is_data:
        return {"kind": "procedure", **_trace_procedure(contents, question)}
    if name in contents.zones and not as_curve and _asks_for_zones(contents, question):
        return {"kind": "zones", **trace_zones(contents, question)}
    if name in contents.tables and not as_curve:
        try:
            return {"kind": "table", "values": trace_row(contents, question)}
        except NoValueError:
            if not (is_curve and question.keys.keys() == list_curve_inputs(contents.bundle.curve(name))):
                raise
    if is_curve:
        return {"kind": "curve", **trace_curve(contents, question)}
    if question.keys or question.columns:
        raise InputError(f"{name} is a constant. Give its name alone.")
    return {"kind": "constant", "values": [trace_constant(contents, name)]}


def _asks_for_zones(contents: Contents, question: Question) -> bool:
    """Tell by the keys whether a name means the chart, or a table or curve that shares it."""
    chart = contents.bundle.zones(question.name)
    is_shared = question.name in contents.tables or question.name in contents.curves
    return not is_shared or question.keys.keys() in (set(), {chart.x.name, chart.y.name})


def _trace_procedure(contents: Contents, question: Question) -> Record:
    """Return a procedure's definition and, given inputs, its result and all the data behind that."""
    procedure = contents.bundle.procedure(question.name)
    if question.columns:
        raise InputError(
            f"{procedure.name} is a procedure. Give its inputs as name=value, or its name alone."
        )
    traced: Record = {"procedure": procedure.document, "values": [], "members": [], "zones": []}
    if question.keys:
        result = procedure.calculate(question.keys)
        traced["result"] = result.to_dict()
        for behind in (_trace_use(contents, use, procedure) for use in result.used):
            for part in ("values", "members", "zones"):
                traced[part] = drop_repeats([*traced[part], *behind.get(part, ())])
    return traced


def _trace_use(contents: Contents, use: Use, procedure: Procedure) -> Record:
    if not use.at:
        return {"values": [trace_constant(contents, use.resource)]}
    if column := procedure.column_of(use):
        key = next(
            row.key for row in contents.bundle.table(use.resource).rows if dict(use.at).items() <= row.items()
        )
        return {"values": [trace_cell(contents, use.resource, key, column)]}
    question = Question(use.resource, {name: str(value) for name, value in use.at}, [])
    return (trace_zones if use.low is None else trace_curve)(contents, question)
