"""`sparewise fit`: the file of /fit in, with its options as flags, and its result out."""

import textwrap
from argparse import Namespace

from sparewise.core.readers.work_orders import FitOptions, Limits, fit_work_orders

from ..encoding import to_json
from ..requests.parsing import validate_fields
from ..settings import Settings
from .terminal import print_result, progress_bar, read_input, write_output


def run(options: Namespace, settings: Settings) -> None:
    """Read the file, fit its times, and print the result as the options say."""
    if options.list_options:
        write_output(_described_options())
        return
    query = validate_fields(options.fit_options, FitOptions)
    file = read_input(options.file, settings, "max_upload_bytes")
    limits = Limits(settings.max_upload_rows, settings.max_unpacked_bytes)
    with progress_bar("fit"):
        result = to_json(fit_work_orders(file, query, limits))
    print_result("fit", result, options.output)


def _described_options() -> str:
    lines = []
    for name, field in FitOptions.model_fields.items():
        lines.append(f"--{name.replace('_', '-')} VALUE")
        text = " ".join((field.description or "").split())
        lines += textwrap.wrap(text, 80, initial_indent="    ", subsequent_indent="    ")
    return "\n".join([*lines, ""])
