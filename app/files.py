"""Taking the live run away, and bringing a saved one back."""

from collections.abc import Callable
from typing import Any

from app import host
from app.context import Context
from app.player import RUN_BYTES, Player
from app.snippet import python_for
from app.widgets import Upload, box, button
from solver import Recording, Snapshot, storage
from solver.export import columns_csv, profiles_csv

Export = Callable[[Recording, Snapshot], bytes | str]


def _history_csv(recording: Recording, shown: Snapshot) -> str:
    return columns_csv({name: column.tolist() for name, column in recording.history.items()})


_EXPORTS: dict[str, tuple[str, str, Export]] = {
    "run.h5": (
        "Run (HDF5)",
        "The run so far, to open again or continue.",
        lambda run, _: storage.to_bytes(run),
    ),
    "run.py": ("Python", "A script that reproduces this run.", lambda run, _: python_for(run.problem)),
    "profiles.csv": (
        "Profiles (CSV)",
        "All profiles at the time shown.",
        lambda _, shown: profiles_csv(shown),
    ),
    "history.csv": ("History (CSV)", "Mass, compactness and error gauge over time.", _history_csv),
}


def file_controls(context: Context, player: Player) -> Any:
    def download_button(name: str, label: str, help_text: str, export: Export) -> Any:
        def pressed() -> None:
            if not (player.run and (shown := player.shown)):
                context.notify("There is nothing to save yet: open the Collapse tab and let a run start.")
                return
            recording = player.run.recording.copy()
            context.download(f"collapse-lab-{name}", lambda: export(recording, shown))

        return button(label, help_text, pressed)

    def read(content: bytes) -> Recording:
        recording = storage.from_bytes(content, max_bytes=host.MAX_UPLOAD_BYTES, max_kept=RUN_BYTES)
        host.allowed(recording.problem)
        return recording

    def opened(recording: Recording) -> None:
        context.view.tab = "collapse"
        player.open(recording, recording.problem)

    upload = Upload(
        lambda content: context.errands.start("open", lambda: read(content), opened, upload.refuse),
        label="Open a saved run…",
        help_text="An HDF5 file from this page or from collapse-lab run --save.",
        max_bytes=host.MAX_UPLOAD_BYTES,
    )
    return box(
        "stack", box("pair", *(download_button(name, *rest) for name, rest in _EXPORTS.items())), upload
    )
