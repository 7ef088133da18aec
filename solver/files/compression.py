"""What a compressed HDF5 dataset unpacks to. HDF5 itself takes whatever memory a chunk turns out to need."""

import math
import zlib
from collections.abc import Iterator

import h5py
from h5py import h5z

_BYTES_PER_CHUNK = 4096  # of HDF5's own bookkeeping during a read
_STEP = 1 << 20
_CHECKSUM_BYTES = 4
_KEEP_SIZE = (h5z.FILTER_SHUFFLE, h5z.FILTER_FLETCHER32)
_COMPRESSORS = (h5z.FILTER_DEFLATE, h5z.FILTER_SZIP, h5z.FILTER_LZF)


def _filters(dataset: h5py.Dataset) -> list[int]:
    properties = dataset.id.get_create_plist()
    return [properties.get_filter(index)[0] for index in range(properties.get_nfilters())]


def has_known_filters(dataset: h5py.Dataset) -> bool:
    """Return whether a dataset has at most one compressor, and only a checksum after it."""
    filters = _filters(dataset)
    first = next((index for index, each in enumerate(filters) if each not in _KEEP_SIZE), None)
    return first is None or (filters[first] in _COMPRESSORS and {*filters[first + 1 :]} <= {_KEEP_SIZE[1]})


def _inflated_size(packed: bytes, most: float) -> int:
    """Count the bytes that gzip data unpack to, without keeping them, and only until they pass `most`."""
    inflater, size = zlib.decompressobj(), 0
    while size <= most and not inflater.eof and (part := inflater.decompress(packed, _STEP)):
        size, packed = size + len(part), inflater.unconsumed_tail
    return size


def _lzf_size(packed: bytes, most: float) -> int:
    """Count the bytes that LZF data unpack to, until they pass `most`.

    Each token is a run of literal bytes, or a copy of earlier ones whose length may take a second byte.
    """
    at = size = 0
    while at + 1 < len(packed) and size <= most:
        length = packed[at] >> 5
        if not length:
            size, at = size + packed[at] + 1, at + packed[at] + 2
        elif length < 7:
            size, at = size + length + 2, at + 2
        else:
            size, at = size + packed[at + 1] + 9, at + 3
    return size


def _unpacked_sizes(dataset: h5py.Dataset, most: float) -> Iterator[int]:
    filters, chunks = _filters(dataset), list[tuple[int, ...]]()
    dataset.id.chunk_iter(lambda chunk: chunks.append(chunk.chunk_offset))
    for offset in chunks:
        skipped, packed = dataset.id.read_direct_chunk(offset)
        applied = [each for index, each in enumerate(filters) if not skipped >> index & 1]
        if h5z.FILTER_DEFLATE in applied:
            yield _inflated_size(packed, most)
        elif h5z.FILTER_SZIP in applied:
            yield int.from_bytes(packed[:4], "little")
        elif h5z.FILTER_LZF in applied:
            yield _lzf_size(packed, most)
        else:
            yield len(packed)


def working_bytes(dataset: h5py.Dataset, most: float) -> float:
    """Return the memory that reading takes beside the array itself. Counting stops above `most`."""
    if not dataset.chunks:
        return 0
    count = math.prod(-(-size // side) for size, side in zip(dataset.shape, dataset.chunks, strict=True))
    needed = _BYTES_PER_CHUNK * count
    if needed > most or not {*_filters(dataset)} & {*_COMPRESSORS}:
        return needed
    largest, total = math.prod(dataset.chunks) * dataset.dtype.itemsize + _CHECKSUM_BYTES, 0
    for size in _unpacked_sizes(dataset, most):
        largest, total = max(largest, size), total + size
        if total > most:  # or many chunks could take for ever
            return total
    return needed + 2 * largest  # a decompressor doubles its buffer as it goes
