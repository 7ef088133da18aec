"""Pictures to a video file: MP4 with H.264, which slide programs play, or GIF for a README."""

import io
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from collapse_lab.solver.common import Array, run_chunk

from ..server.jobs import Progress

FRAME_RATE = 24
_ENCODER = {"crf": "20", "preset": "veryfast", "threads": "1", "color_range": "tv"}
_ENCODER |= dict.fromkeys(("colorspace", "color_primaries", "color_trc"), "bt709")
_GIF_STRIDE, _GIF_SIZE, _GIF_COLOURS = 2, (768, 432), 96


def _gif(picture: Callable[[int], Array], count: int) -> Iterator[Progress]:
    """Encode the pictures as a GIF, which keeps only some of them and makes those smaller."""
    from PIL import Image

    def small(index: int) -> Image.Image:
        return Image.fromarray(picture(index)).convert("RGB").resize(_GIF_SIZE)

    images = []
    for index in range(0, count, _GIF_STRIDE):
        images.append(run_chunk(partial(small, index)))
        yield Progress(index / count)
    # One palette, from a few frames side by side, lets each frame store only what has changed.
    sheet = Image.new("RGB", (_GIF_SIZE[0] * 4, _GIF_SIZE[1]))
    for place in range(4):
        sheet.paste(images[place * (len(images) - 1) // 5], (place * _GIF_SIZE[0], 0))
    palette, file = sheet.quantize(_GIF_COLOURS, Image.Quantize.MAXCOVERAGE), io.BytesIO()
    first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image in images)
    first.save(
        file, "GIF", save_all=True, append_images=rest, duration=1000 * _GIF_STRIDE // FRAME_RATE, loop=0
    )
    yield Progress(1, file.getvalue())


def check_format(kind: str) -> None:
    """Refuse a format that cannot be written here. Call this before the work, so that none is lost."""
    if kind == "mp4" and not find_spec("av"):
        raise ValueError(
            'MP4 needs the package av: run pip install ".[video]" in the checkout, or export a GIF'
        )


def _mp4(picture: Callable[[int], Array], count: int) -> Iterator[Progress]:
    """Encode the pictures with H.264, in an MP4 file that can start playing before it has all arrived."""
    import av  # optional, and slow to import

    # Moving the index to the front, so that playing can start at once, needs a real file.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "clip.mp4")
        with av.open(str(path), "w", container_options={"movflags": "+faststart"}) as container:
            stream: Any = container.add_stream("libx264", FRAME_RATE, _ENCODER)
            stream.height, stream.width, _ = run_chunk(lambda: picture(0)).shape
            stream.pix_fmt = "yuv420p"

            def add(index: int) -> None:
                frame = av.VideoFrame.from_ndarray(picture(index), "rgba")
                container.mux(stream.encode(frame.reformat(format="yuv420p", dst_colorspace="ITU709")))

            for index in range(count):
                run_chunk(partial(add, index))
                yield Progress(index / count)
            container.mux(stream.encode())
        yield Progress(1, path.read_bytes())


def encode(picture: Callable[[int], Array], count: int, kind: str) -> Iterator[Progress]:
    """Return the steps that encode a video. `picture` gives each of its `count` frames as RGBA."""
    return (_gif if kind == "gif" else _mp4)(picture, count)
