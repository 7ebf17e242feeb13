"""Check every file against its hash, and replay the worked examples."""

from argparse import ArgumentParser, Namespace

from beltdata.commands import add_bundle_option, open_bundle
from beltdata.conformance import replay
from beltdata.console import Outcome


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("named", nargs="?", metavar="VERSION_OR_PATH", help="the same as --bundle")
    add_bundle_option(parser)


def run(arguments: Namespace) -> Outcome:
    bundle = open_bundle(arguments.named or arguments.bundle)
    failures = bundle.faults()
    comparisons = [] if failures else replay(bundle)
    for each in (each for each in comparisons if not each.ok):
        expected = f"{each.expected}" + f" ± {each.tolerance_pct:g} %" * bool(each.tolerance_pct)
        failures.append(
            f"{each.example}: {each.result} is {each.actual}, not {expected}. {each.error}".strip()
        )
    version, files = bundle.version or "unreleased", len(bundle.descriptor["resources"])
    examples = len({comparison.example for comparison in comparisons})
    data = {"ok": not failures, "bundle": version, "bundle_digest": bundle.digest, "files": files}
    sound = f"Bundle {version} is sound: {files} files match their hashes, and {examples} examples hold."
    text = "\n".join(failures) or f"{sound}\nDigest {bundle.digest}"
    return Outcome(data | {"examples": examples, "failures": failures}, text, int(bool(failures)))
