ARG BASE=python:3.12-slim

# The manual is built in a stage of its own, so that the image does not hold Sphinx.
FROM ${BASE} AS manual
COPY . /source
RUN python3 -m venv /opt/manual \
    && /opt/manual/bin/pip install --no-cache-dir "/source[docs]" \
    && /opt/manual/bin/python /source/docs/tools/build.py

FROM ${BASE}

ENV PATH=/opt/collapse-lab/bin:$PATH \
    NUMBA_CACHE_DIR=/home/lab/kernels \
    PYTHONUNBUFFERED=1

COPY pyproject.toml README.md /source/
COPY solver /source/solver
COPY app /source/app
COPY --from=manual /source/app/static/manual /source/app/static/manual
RUN python3 -m venv /opt/collapse-lab \
    && pip install --no-cache-dir "/source[video]" \
    && rm -r /source \
    && useradd --create-home --uid 1000 lab

USER 1000
WORKDIR /home/lab
# So that a volume for the store belongs to the user.
RUN mkdir -p .cache
# The kernels suit the processor that builds the image. On another they compile again, once per container.
RUN python3 -c "from collapse_lab import Lab; from collapse_lab.app.server.startup import compile_the_rest as go; go()"

EXPOSE 5006
# Under --prefix the answer is 404, which shows just as well that the server answers.
HEALTHCHECK --interval=30s --timeout=20s --start-period=30s \
    CMD ["python3", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 5006); c.request('GET', '/liveness'); assert c.getresponse().status in (200, 404)"]
ENTRYPOINT ["collapse-lab", "serve", "--address", "0.0.0.0", "--port", "5006", "--liveness"]
