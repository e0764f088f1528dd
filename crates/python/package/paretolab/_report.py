"""What a study or a comparison gives."""

import html
from pathlib import Path
from typing import Any

from . import _arguments, _native, _tables
from ._plain_runs import PlainRuns

# The plots that a notebook shows, of which the first that the report has.
LEADING_PLOTS = ("box-gap", "box-hv-gap", "box-hv", "box-igd-plus", "box-*")


class Report:
    """What `study` or `compare` found. The whole report is in `folder`."""

    # A comparison's runs as they were understood, so that its `fronts.csv` need not be read again.
    _fronts: _native.Fronts | PlainRuns | None = None

    def __init__(self, findings: tuple[str, _tables.Rows, list[str]], folder: _arguments.Path) -> None:
        self.verdict, self._ranking, self.warnings = findings
        self.folder = Path(folder).absolute()
        self._page = Path(folder, "report.html")

    @property
    def ranking(self) -> Any:
        """A table of the algorithms from best to worst, with their means."""
        return _tables.frame(self._ranking)

    def __getstate__(self) -> dict[str, Any]:
        fronts = self._fronts.to_plain() if isinstance(self._fronts, _native.Fronts) else self._fronts
        return {**vars(self), "_fronts": fronts}

    def __repr__(self) -> str:
        return f"<Report in {self.folder}: {self.verdict}>"

    def _repr_html_(self) -> str:
        plots = (plot for name in LEADING_PLOTS for plot in sorted(self.folder.glob(f"plots/{name}.svg")))
        picture = next((_tables.html_picture(plot.read_bytes(), plot.stem) for plot in plots), "")
        texts = "".join(f"<p>{html.escape(text)}</p>" for text in (self.verdict, *self.warnings))
        return f"{texts}{_tables.html_table(self._ranking)}{picture}<p>The rest: {html.escape(str(self._page))}</p>"


class Tuned(Report):
    """What `tune` found: the report sets the winners beside the defaults, on instances that the races did not use."""

    def __init__(
        self, findings: tuple[str, _tables.Rows, list[str]], folder: _arguments.Path, winners: list[dict[str, Any]]
    ) -> None:
        super().__init__(findings, folder)
        self.winners = winners
        """Each winner as an entry for the `algorithms` of a study."""
