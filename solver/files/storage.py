"""Saved runs, as HDF5 files. docs/files.md describes the format."""

import io
import math
import os
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ..model.limits import MAX_ADAPTIVE_CELLS
from ..model.problem import Problem
from ..model.profiles.table import Table
from ..model.settings import SETTINGS
from ..model.value_types import Numbers
from ..runs.dataset import UNITS
from ..runs.evidence import Evidence, reviewed
from ..runs.initial import base_mesh
from ..runs.outcomes import Stop
from ..runs.recording import CENTRAL_FIELD, MAX_HISTORY_ROWS, Recording, history_names
from ..runs.snapshot import Balances, Snapshot
from ..scheme.kernels.workspace import Mesh
from ..scheme.state import State
from .compression import has_known_filters, working_bytes
from .writing import write_atomically

FORMAT = "collapse-lab run"
FORMAT_VERSION = 6
MAX_FILE_BYTES = 1_000_000_000


_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# Lists of numbers and the table are datasets in the group "settings", and all others are its attributes.
_LISTS = [name for name, setting in SETTINGS.items() if isinstance(setting.type, Numbers)]
_ATTRIBUTES = [name for name in SETTINGS if name not in (*_LISTS, "table")]
_SCALARS = ("t", "tau", "mass", "g_center", "compactness", "peak_radius", "mass_error", "seconds")
_BALANCES = tuple(field.name for field in fields(Balances))
# With the version that each came in. Before it, each was 0.
_STATE = {"frozen": 2, "log_g_center": 2, "background": 2, "inner_gap": 3, "absorbed": 3, "inner_charge": 4}
_FIELD_VALUES = ("snapshots/coefficients", "snapshots/absorbed")  # which can be complex
_MOST_RAYS = 256
_BYTES_PER_SNAPSHOT, _BYTES_PER_SETTING = 2000, 64  # of Python objects, which count against the limit too


class _Unreadable(ValueError):
    """A reason not to open a file, already in plain words."""


def _text(value: str) -> Any:
    """Return a string of fixed length, since HDF5 keeps other strings outside its checksums."""
    return np.array(value.encode(), h5py.string_dtype("utf-8", len(value.encode())))


def _further_scalars(problem: Problem) -> dict[str, type]:
    known = {"news": (float, problem.boundary.at_infinity), "bounces": (int, problem.boundary.closing_time)}
    charges = [f"{place}{name}" for name in problem.matter.charge.conserved for place in ("", "peak_")]
    return {name: kind for name, (kind, is_there) in known.items() if is_there} | dict.fromkeys(
        charges, float
    )


def _datasets(recording: Recording) -> dict[str, Any]:
    """Return every array of a run's file, under its path there."""
    problem, snapshots = recording.problem, recording.snapshots
    datasets = {f"history/{name}": column for name, column in recording.history.items()}
    for name in (*_SCALARS, "steps", "cells", "rays", *_further_scalars(problem)):
        datasets[f"snapshots/{name}"] = np.array([getattr(snapshot, name) for snapshot in snapshots])
    for name in _BALANCES:
        datasets[f"snapshots/gauge/{name}"] = np.array(
            [asdict(snapshot._balances)[name] for snapshot in snapshots]
        )
    for name in Evidence._fields:
        datasets[f"snapshots/{name}"] = np.array([getattr(each._evidence, name) for each in snapshots], float)
    for name in _STATE:
        datasets[f"snapshots/{name}"] = np.array([getattr(snapshot._state, name) for snapshot in snapshots])
    meshes = [snapshot._state.mesh for snapshot in (snapshots if problem.adaptive else snapshots[:1])]
    for name in Mesh._fields:
        datasets[f"meshes/{name}"] = np.concatenate([getattr(mesh, name) for mesh in meshes])
    datasets["snapshots/coefficients"] = np.concatenate([snapshot.coefficients.T for snapshot in snapshots])
    for name in _FIELD_VALUES:
        datasets |= problem.matter.values.stored_parts(name, datasets[name])
    if problem.table:
        datasets["settings/table"] = (rows := np.column_stack(problem.table.columns)).real
        if problem.table.is_complex:
            datasets["settings/table_imag"] = rows.imag
    for name in _LISTS:
        if values := getattr(problem, name):
            datasets[f"settings/{name}"] = np.array(values)
    return datasets


def to_bytes(recording: Recording) -> bytes:
    """Return the content of a run's HDF5 file."""
    if not recording.snapshots:
        raise ValueError("there is no snapshot to save")
    problem = recording.problem
    if callable(problem.inflow):
        raise ValueError("inflow is a Python function, which a file cannot hold: give it as a formula in t")
    content = io.BytesIO()
    with h5py.File(content, "w", libver=("v110", "v110")) as file:  # this layout checksums its metadata
        file.attrs.update(format=_text(FORMAT), format_version=FORMAT_VERSION, units=_text(UNITS))
        file.attrs["stop"] = _text(str(recording.snapshots[-1].stop or "none"))
        settings = file.create_group("settings")
        for name in _ATTRIBUTES:
            if (value := getattr(problem, name)) is not None:
                settings.attrs[name] = _text(value) if isinstance(value, str) else value
        for name, values in _datasets(recording).items():
            file.create_dataset(name, data=values, chunks=values.shape, fletcher32=True)
    return content.getvalue()


def save(path: str | os.PathLike[str], run: Recording | Iterable[Snapshot]) -> None:
    """Write a run to an HDF5 file. An existing file is replaced only once the new one is whole.

    Args:
        path: The file to write.
        run: A recording, or any snapshots of one run in order of time.

    Raises:
        ValueError: If the inflow is a Python function, which a file cannot hold.
    """
    write_atomically(path, to_bytes(run if isinstance(run, Recording) else Recording(run)))


class _Reader:
    """Checks what a file declares before it reads any of it."""

    def __init__(self, file: h5py.File, max_bytes: float) -> None:
        self.file, self.max_bytes, self.spent = file, max_bytes, 0
        self.version = self.attribute(file, "format_version")

    def spend(self, size: int, meanwhile: float = 0) -> None:
        self.spent += size
        if self.spent + meanwhile > self.max_bytes:
            raise _Unreadable(f"its contents are larger than the limit of {self.max_bytes / 1e6:g} MB")

    def node(self, path: str) -> Any:
        node = self.file
        for name in path.split("/"):
            if not isinstance(node.get(name, getlink=True), h5py.HardLink):  # links could lead to other files
                raise ValueError(f"{path} is missing")
            node = node[name]
        return node

    def attribute(self, node: Any, name: str) -> Any:
        if name not in node.attrs:
            return None
        declared = node.attrs.get_id(name)
        if declared.shape != () or declared.dtype.hasobject:  # which takes whatever memory it claims to need
            raise _Unreadable(
                f"it is not a Collapse Lab run: its {name} is not one number or text of fixed length"
            )
        value = node.attrs[name]
        value = value.item() if isinstance(value, np.generic) else value
        return value.decode() if isinstance(value, bytes) else value

    def array(self, path: str, *shape: int | None, kind: type = float) -> Any:
        """Read a dataset, once its type, its shape and its size have been checked. None allows any length."""
        dataset = self.node(path)
        if dataset.is_virtual or dataset.external or dataset.dtype.kind not in "fi":
            raise ValueError(f"{path} is not a plain array of numbers")
        if dataset.ndim != len(shape) or any(
            n not in (None, m) for n, m in zip(shape, dataset.shape, strict=True)
        ):
            raise ValueError(f"{path} has the wrong shape")
        if not has_known_filters(dataset):
            raise _Unreadable(
                "its compression is not gzip, szip or lzf alone: undo that with h5repack -f NONE"
            )
        self.spend(max(8, dataset.dtype.itemsize) * max(dataset.size, math.prod(dataset.chunks or ())))
        self.spend(0, meanwhile=working_bytes(dataset, self.max_bytes))
        values = dataset[()]
        if not np.isfinite(values).all():
            raise ValueError(f"{path} holds a value that is not finite")
        return values.astype(kind, copy=False)

    def problem(self) -> Problem:
        group = self.node("settings")
        settings = {
            name: self.attribute(group, name) for name in _ATTRIBUTES if self.version >= SETTINGS[name].since
        }
        listed = [name for name in ("table", *_LISTS) if name in group]
        self.spend(_BYTES_PER_SETTING * sum(self.node(f"settings/{name}").size for name in listed))
        if "table" in group:
            width = 3 if self.node("settings/table").shape[1:] == (3,) else 2
            rows = self.array("settings/table", None, width)
            if "table_imag" in group:
                rows = rows + 1j * self.array("settings/table_imag", *rows.shape)
            settings["table"] = Table.of(rows.T)
        for name in _LISTS:
            if name in group:
                settings[name] = self.array(f"settings/{name}", None)
        return Problem._of(settings)

    def meshes(self, problem: Problem, counts: list[int]) -> Iterator[Mesh]:
        edges = self.array("meshes/edges", sum(counts) + len(counts))
        widths = self.array("meshes/widths", sum(counts))
        branches = self.array("meshes/branches", sum(counts), kind=np.int64)
        start, boundary = 0, base_mesh(problem).edges[-1]
        for index, count in enumerate(counts):
            cells = slice(start, start + count)
            mesh = Mesh(
                edges[start + index : start + index + count + 1].copy(),
                widths[cells].copy(),
                branches[cells].copy(),
            )
            _check_mesh(mesh, boundary)
            yield mesh
            start += count

    def snapshots(self, problem: Problem) -> Iterator[Snapshot]:
        """Read the snapshots, and check that their meshes fit the problem."""
        self.spend(_BYTES_PER_SNAPSHOT * self.node("snapshots/cells").size)
        counts = self.array("snapshots/cells", None, kind=np.int64).tolist()
        allowed = range(1, MAX_ADAPTIVE_CELLS + 1) if problem.adaptive else [len(base_mesh(problem).widths)]
        if not counts or any(count not in allowed for count in counts):
            raise ValueError("the numbers of cells do not fit the settings")
        scalars = {name: self.array(f"snapshots/{name}", len(counts)).tolist() for name in _SCALARS}
        scalars["steps"] = self.array("snapshots/steps", len(counts), kind=np.int64).tolist()
        scalars["news"] = [None] * len(counts)
        for name, kind in _further_scalars(problem).items():
            scalars[name] = self.array(f"snapshots/{name}", len(counts), kind=kind).tolist()
        states = {
            name: self.array(
                f"snapshots/{name}", len(counts), kind=int if name == "frozen" else float
            ).tolist()
            for name, since in _STATE.items()
            if self.version >= since
        }
        if not all(
            0 <= frozen < count for frozen, count in zip(states.get("frozen", ()), counts, strict=False)
        ):
            raise ValueError("a horizon lies outside its mesh")
        balance_names = _BALANCES if self.version >= 4 else _BALANCES[:-1]
        balances = np.column_stack(
            [self.array(f"snapshots/gauge/{name}", len(counts)) for name in balance_names]
        )
        rays = self.array("snapshots/rays", len(counts), None)
        if (
            not 0 < rays.shape[1] <= _MOST_RAYS
            or not 0 <= scalars["t"][0] <= scalars["t"][-1] <= problem.t_end
        ):
            raise ValueError("the times or the rays do not fit the settings")
        read_field = problem.matter.values.from_stored_parts
        coefficients = read_field(
            "snapshots/coefficients", lambda name: self.array(name, sum(counts), problem.degree + 1)
        )
        if "absorbed" in states:
            states["absorbed"] = read_field(
                "snapshots/absorbed", lambda name: self.array(name, len(counts))
            ).tolist()
        modes = np.split(coefficients, np.cumsum(counts))
        meshes = list(self.meshes(problem, counts if problem.adaptive else counts[:1]))
        stop, evidence = self.attribute(self.file, "stop"), [Evidence()] * len(counts)
        if self.version >= 5:
            columns = (self.array(f"snapshots/{name}", len(counts)).tolist() for name in Evidence._fields)
            evidence = [Evidence(bool(is_bound), mass) for is_bound, mass in zip(*columns, strict=True)]
        for index in range(len(counts)):
            yield Snapshot(
                problem=problem,
                **{name: values[index] for name, values in scalars.items()},
                stop=Stop(stop) if stop != "none" and index == len(counts) - 1 else None,
                _state=State(
                    meshes[index % len(meshes)],
                    np.array(modes[index].T, order="C"),
                    **{name: values[index] for name, values in states.items()},
                    couplings=problem.matter.kernel_couplings(problem.boundary),
                ),
                _balances=Balances(*balances[index].tolist()),
                _rays=rays[index].copy(),
                _evidence=evidence[index],
            )

    def recording(self, max_kept: float) -> Recording:
        """Read the whole run, and thin its snapshots to `max_kept` bytes."""
        if str(self.attribute(self.file, "format")) != FORMAT:
            raise _Unreadable("it is an HDF5 file, but not a Collapse Lab run")
        if self.version > FORMAT_VERSION:
            raise _Unreadable(
                f"it has format version {self.version}, newer than this program's {FORMAT_VERSION}: upgrade"
            )
        snapshots = self.snapshots(problem := self.problem())
        if self.version < 5 and not problem.matter.potential.always_settles:
            snapshots = _with_evidence(snapshots)
        recording = Recording(snapshots, max_bytes=max_kept)
        times = self.array("history/t", None)
        if not 0 < len(times) <= MAX_HISTORY_ROWS:
            raise ValueError("history/t has the wrong shape")
        names = history_names(recording.problem)
        rows = {name: self.array(f"history/{name}", len(times)) for name in names if name != CENTRAL_FIELD}
        if CENTRAL_FIELD in self.node("history"):
            central = self.array(f"history/{CENTRAL_FIELD}", len(times))
        else:  # an older file knows it only where it has a snapshot
            known = {each.t: each.u_tilde_center for each in snapshots}
            central = [known.get(t, math.nan) for t in times]
        recording._set_history(np.array([*rows.values(), central]))
        return recording


def _with_evidence(snapshots: Iterable[Snapshot]) -> Iterator[Snapshot]:
    """Review a run from before format version 5, which kept no evidence, at each of its snapshots."""
    evidence = Evidence()
    for each in snapshots:
        masses = (each._balances.scale, each.mass)
        # A file can begin late in a run, and then any of the initial mass may have been absorbed too soon.
        evidence = evidence if evidence.mass_at_escape_time else Evidence(False, each._balances.scale)
        evidence = reviewed(evidence, each.problem, each.t, masses, each.rays[0], each._state.fields)
        yield replace(each, _evidence=evidence)


def _check_mesh(mesh: Mesh, boundary: float) -> None:
    """Refuse a mesh that is not well formed, since the kernels do not check their indices."""
    edges, widths, branches = mesh
    spans = (
        edges[0] == 0
        and np.isclose(edges[-1], boundary, rtol=1e-12, atol=0)
        and (widths > 0).all()
        and (np.diff(edges) > 0).all()
    )
    if not (
        spans and np.allclose(np.diff(edges), widths, rtol=0, atol=1e-12 * boundary) and branches.min() > 0
    ):
        raise ValueError("a mesh is not a partition of [0, radius]")
    if branches[0] & (branches[0] - 1):
        raise ValueError("a mesh's first cell is not the leftmost of its tree")


def from_bytes(content: bytes, *, max_bytes: float = MAX_FILE_BYTES, max_kept: float = np.inf) -> Recording:
    """Read a run from a file's content, as `load` does, and thin its snapshots to `max_kept` bytes."""
    try:
        if len(content) > max_bytes:
            raise _Unreadable(f"it is larger than the limit of {max_bytes / 1e6:g} MB")
        # A user block, of 512 bytes times a power of two, may come before the signature.
        if not any(content.startswith(_SIGNATURE, start) for start in (0, *(2**n for n in range(9, 40)))):
            raise _Unreadable("it is not an HDF5 file, so not a saved run")
        with h5py.File(io.BytesIO(content), "r") as file:
            return _Reader(file, max_bytes).recording(max_kept)
    except _Unreadable as reason:
        raise ValueError(f"cannot open the file: {reason}") from None
    except (
        OSError,
        KeyError,
        ValueError,
        TypeError,
        AttributeError,
        RuntimeError,
        OverflowError,
        zlib.error,
    ) as error:
        raise ValueError(f"cannot open the file: it is truncated or damaged ({error!s:.150})") from None


def load(path: str | os.PathLike[str], *, max_bytes: float = MAX_FILE_BYTES) -> Recording:
    """Open a run that this or any earlier release has saved.

    Args:
        path: The HDF5 file.
        max_bytes: The largest size that the file, and all that it unpacks to, may have.

    Returns:
        The run. You can give its last snapshot to `resume`.

    Raises:
        ValueError: If the file is foreign, damaged, too large or of a newer format. The message says which.

    Example:
        >>> import collapse_lab as cl
        >>> cl.save("shell.h5", cl.evolve(cl.preset("shell", t_end=10), frames=5))
        >>> cl.load("shell.h5").snapshots[-1].t
        10.0
    """
    if Path(path).stat().st_size > max_bytes:
        raise ValueError(f"cannot open the file: it is larger than the limit of {max_bytes / 1e6:g} MB")
    return from_bytes(Path(path).read_bytes(), max_bytes=max_bytes)
