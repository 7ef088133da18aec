"""A saved run keeps to the limit on its size, however it is packed."""

import shutil
import subprocess
import sys
import zlib

import h5py
import numpy as np
import pytest

from collapse_lab import solver
from tests.support.programs import needs, only_on

LIMIT = 50e6
UNDER_A_CAP = f"""
import resource, sys, psutil, solver
cap = psutil.Process().memory_info().vms + int({LIMIT})
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sys.argv[1:]:
    try:
        print(len(solver.load(path, max_bytes={LIMIT}).snapshots), "snapshots")
    except ValueError as error:
        print(error)
"""


@pytest.fixture
def saved(tmp_path):
    solver.save(tmp_path / "run.h5", solver.evolve(solver.preset("shell", t_end=5), frames=20))
    return tmp_path / "run.h5"


def with_times(saved, name, chunk=None, shape=(21,), **options):
    path = shutil.copy(saved, saved.with_name(f"{name}.h5"))
    with h5py.File(path, "r+") as file:
        times = file.pop("history/t")[()]
        dataset = file.create_dataset("history/t", shape, float, **{"chunks": shape} | options)
        if chunk:
            dataset.id.write_direct_chunk((0,), chunk)
        elif shape == times.shape:
            dataset[:] = times
    return path


def deflated_zeros(megabytes):
    deflater = zlib.compressobj()
    return b"".join([*(deflater.compress(bytes(10**6)) for _ in range(megabytes)), deflater.flush()])


def twice_deflated():
    properties = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    properties.set_chunk((21,))
    for _ in range(2):
        properties.set_deflate(1)
    return properties


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.slow
def test_no_packing_takes_more_memory_than_the_limit(saved):
    bomb, too_large = deflated_zeros(600), "larger than the limit of 50 MB"
    files = {
        with_times(saved, "gzip", bomb, compression="gzip"): too_large,
        with_times(saved, "honest", deflated_zeros(40), (5 * 10**6,), compression="gzip"): too_large,
        with_times(saved, "lzf", b"\0\0" + b"\xe0\xff\0" * 2 * 10**6, compression="lzf"): too_large,
        with_times(saved, "szip", (600 * 10**6).to_bytes(4, "little") * 9, compression="szip"): too_large,
        with_times(saved, "tiny chunks", shape=(10**6,), chunks=(1,)): too_large,
        with_times(saved, "twice", zlib.compress(bomb), dcpl=twice_deflated()): "h5repack -f NONE",
        with_times(saved, "garbled", b"no deflate", compression="gzip"): "damaged",
        with_times(saved, "ordinary", compression="gzip", shuffle=True, fletcher32=True): "21 snapshots",
        with_times(saved, "ordinary lzf", compression="lzf"): "21 snapshots",
        (texts := with_times(saved, "texts")): "text of fixed length",
    }
    with h5py.File(texts, "r+") as file:
        file.attrs["stop"] = np.array(["x"] * 100, h5py.string_dtype())
    said = subprocess.check_output([sys.executable, "-c", UNDER_A_CAP, *files], text=True).splitlines()
    for line, (path, words) in zip(said, files.items(), strict=True):
        assert words in line, path.name


@pytest.mark.parametrize("filters", ["GZIP=9", "SHUF GZIP=1 FLET", "SZIP=8,NN"])
@only_on("linux", because="only there do the tests install h5repack")
def test_a_run_that_h5repack_compressed_is_ordinary(saved, filters):
    packed = saved.with_name("packed.h5")
    flags = [part for each in filters.split() for part in ("-f", each)]
    subprocess.run([needs(shutil.which("h5repack"), "h5repack"), *flags, saved, packed], check=True)
    original, opened = solver.load(saved), solver.load(packed, max_bytes=LIMIT)
    np.testing.assert_array_equal(opened.snapshots[-1].coefficients, original.snapshots[-1].coefficients)
