"""`sparewise fit`: the file of /fit in, with its options as flags, and its result out."""

import textwrap
from argparse import Namespace
from collections.abc import Mapping

from sparewise.core.readers.work_orders import FitOptions, FitResult, Limits, fit_work_orders

from ..encoding import to_json
from ..requests.parsing import validate_fields
from ..settings import Settings
from .terminal import print_result, progress_bar, read_input, write_output


def run(options: Namespace, settings: Settings) -> None:
    """Read the file, fit its times, and print the result as the options say."""
    if options.list_options:
        write_output(described_options())
        return
    result = fit_file(options.file, options.fit_options, settings)
    print_result("fit", to_json(result), options.output)


def fit_file(name: str | None, options: Mapping[str, object], settings: Settings) -> FitResult:
    """Fit a file, or standard input, within the limits of the settings."""
    query = validate_fields(options, FitOptions)
    file = read_input(name, settings, "max_upload_bytes")
    limits = Limits(settings.max_upload_rows, settings.max_unpacked_bytes)
    with progress_bar("fit"):
        return fit_work_orders(file, query, limits)


def described_options() -> str:
    """List the options of /fit as flags."""
    lines = []
    for name, field in FitOptions.model_fields.items():
        lines.append(f"--{name.replace('_', '-')} VALUE")
        text = " ".join((field.description or "").split())
        lines += textwrap.wrap(text, 80, initial_indent="    ", subsequent_indent="    ")
    return "\n".join([*lines, ""])
