"""Pictures to a video file: MP4 with H.264, which slide programs play, or GIF for a README."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from app.exports import Progress
from solver.basis import Array
from solver.slices import run_slice

FRAME_RATE = 24
FORMATS = ("mp4", "gif")
_GIF_STRIDE, _GIF_SIZE, _GIF_COLOURS = 2, (768, 432), 96


def _gif(picture: Callable[[int], Array], count: int) -> Iterator[Progress]:
    from PIL import Image

    def small(index: int) -> Image.Image:
        return Image.fromarray(picture(index)).convert("RGB").resize(_GIF_SIZE)

    images = []
    for index in range(0, count, _GIF_STRIDE):
        images.append(run_slice(partial(small, index)))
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


def _mp4(picture: Callable[[int], Array], count: int) -> Iterator[Progress]:
    import av  # slow to import

    file = io.BytesIO()
    with av.open(file, "w", format="mp4") as container:
        stream: Any = container.add_stream(
            "libx264", FRAME_RATE, {"crf": "20", "preset": "veryfast", "threads": "1"}
        )
        stream.height, stream.width, _ = run_slice(lambda: picture(0)).shape
        stream.pix_fmt = "yuv420p"

        def add(index: int) -> None:
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture(index), "rgba")))

        for index in range(count):
            run_slice(partial(add, index))
            yield Progress(index / count)
        container.mux(stream.encode())
    yield Progress(1, file.getvalue())


def encode(picture: Callable[[int], Array], count: int, kind: str) -> Iterator[Progress]:
    """`picture` gives each frame as RGBA."""
    return (_gif if kind == "gif" else _mp4)(picture, count)
