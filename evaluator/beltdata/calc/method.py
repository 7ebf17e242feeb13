"""A method as users call it: keywords in, a frozen result out."""

import os
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar, cast

from beltdata.calc.case import Case
from beltdata.calc.fields import REQUIRED, InputField
from beltdata.calc.register import Register
from beltdata.calc.result import Result
from beltdata.calc.sheet import Gap, Worksheet
from beltdata.errors import InputError
from beltdata.reader.bundle import BundleReader
from beltdata.reader.releases import open_as

P = ParamSpec("P")
C = TypeVar("C", bound=Case)
R = TypeVar("R", bound=Result)
_BUNDLE_LINE = "  bundle: a Bundle, a version or a path; without it, the newest release."
# A shipped release never changes, so it is opened once.
_newest_release = cache(lambda: open_as(BundleReader, None))


def opened(bundle: BundleReader | str | os.PathLike[str] | None) -> BundleReader:
    if isinstance(bundle, BundleReader):
        return bundle
    return _newest_release() if bundle is None else open_as(BundleReader, bundle)


class Method(Generic[P, R]):
    """Call it with the inputs as keywords, and `bundle=` for any but the newest shipped release."""

    def __init__(
        self,
        catalogue: str,
        case: type[Case],
        result: type[R],
        steps: Callable[..., None],
        name: str,
        summary: str,
    ) -> None:
        self.catalogue, self.case, self.result, self._steps = catalogue, case, result, steps
        self.name, self.__name__, self.summary = name, name.replace("-", "_"), summary
        inputs = (_describe_input(name, field) for name, field in case.fields.items())
        self.__doc__ = "\n".join([self.summary, "", "Inputs, as keywords:", *inputs, _BUNDLE_LINE])
        self._prefix = catalogue.replace("-", "_") + "."

    def __repr__(self) -> str:
        return f"<Method {self.name}>"

    @property
    def __signature__(self) -> Any:
        from inspect import Parameter, Signature, get_annotations

        defaults = {name: field.default for name, field in self.case.fields.items()} | {"bundle": None}
        types = get_annotations(Case) | get_annotations(self.case)
        keywords = [
            Parameter(
                name,
                Parameter.KEYWORD_ONLY,
                default=Parameter.empty if value is REQUIRED else value,
                annotation=types.get(name, Parameter.empty),
            )
            for name, value in defaults.items()
        ]
        return Signature(keywords, return_annotation=self.result)

    def __call__(self, *positional: P.args, **inputs: P.kwargs) -> R:
        if positional:
            raise TypeError(f"{self.__name__}() takes its inputs as keywords.")
        bundle: Any = inputs.pop("bundle", None)
        return self.calculate(inputs, bundle)

    def calculate(
        self, inputs: Mapping[str, Any], bundle: BundleReader | str | os.PathLike[str] | None = None
    ) -> R:
        if not isinstance(bundle, BundleReader):
            bundle = opened(bundle)
        source, register = bundle.memo.get(self) or self._prepare(bundle)
        case = self.case.checked(inputs, bundle)
        sheet = Worksheet(bundle, self._prefix, vars(case), self.case.safer)
        try:
            self._steps(case, sheet)
        except Gap as gap:
            sheet.fail(gap)
        register.check(sheet, self.case.defaults)
        return sheet.result(self.result, self.name, source, self.case.defaults, register)

    def starter(self) -> dict[str, Any]:
        """A case to start from."""
        import tomllib
        from importlib.resources import files

        text = files("beltdata.methods").joinpath("starters.toml").read_text(encoding="utf-8")
        return dict(tomllib.loads(text)[self.name])

    def _prepare(self, bundle: BundleReader) -> tuple[str, Register]:
        """Find the catalogue's title and the method's register of limits, once for each bundle."""
        source = next((each for each in bundle.sources if each.get("catalogue") == self.catalogue), None)
        if source is None:
            raise InputError(f"{bundle.location} lacks the catalogue {self.catalogue}, for {self.name}.")
        title = f"{source.get('maker')}, {source.get('title')}, edition {source.get('edition')}"
        register = Register(Worksheet(bundle, self._prefix, {}), self.catalogue, self.name, self.case.fields)
        bundle.memo[self] = title, register
        return title, register


def _describe_input(name: str, field: InputField) -> str:
    default = "" if field.default is None else f" Default {field.default}."
    need = " Needed." if field.default is REQUIRED else default
    unit, own = f" [{field.unit}]" * bool(field.unit), " In place of the bundle's." * field.is_reading
    options = f" One of {', '.join(map(str, field.fixed_choices))}." * bool(field.fixed_choices)
    return f"  {name}{unit}: {field.description}.{options}{need}{own}"


def method(
    catalogue: str, case: Callable[P, C], result: type[R]
) -> Callable[[Callable[[C, Worksheet], None]], Method[P, R]]:
    """Make a method of a function that works a case out on a sheet."""
    return lambda steps: Method(
        catalogue,
        cast("type[Case]", case),
        result,
        steps,
        steps.__name__.replace("_", "-"),
        steps.__doc__ or "",
    )
