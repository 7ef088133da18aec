"""A site whose answers are computed as they are fetched."""

from functools import cache

from collapse_lab.app.answers.filling import answered
from collapse_lab.app.exports.site.contents import answer_file
from collapse_lab.app.exports.site.document import BOKEH, bokeh_code, document
from collapse_lab.app.exports.site.plan import planned


def planned_files(presets, lessons):
    """Return a function that gives a file's content by its name."""
    contents = planned(presets, lessons)
    files = {"index.html": document(contents, "answers"), f"answers/{BOKEH}": bokeh_code().encode()}
    questions = {f"answers/{question.key}.bin": question for question in contents.questions()}
    return cache(lambda name: files.get(name) or answer_file(*answered(questions[name])[1:]))
