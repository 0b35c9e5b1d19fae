# Build from the top of the checkout: docker build -f deploy/Dockerfile .
FROM python:3.13-slim-trixie AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY service service
COPY sql sql
COPY dashboards dashboards
COPY docs/examples docs/examples
RUN python -m venv /opt/bollardwatch \
    && /opt/bollardwatch/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.13-slim-trixie
# A new named volume takes the owner of the folder that it is mounted on.
RUN useradd --uid 10001 --create-home bollardwatch \
    && install -d -o bollardwatch -g bollardwatch /data /tokens
COPY --from=build /opt/bollardwatch /opt/bollardwatch
ENV PATH=/opt/bollardwatch/bin:$PATH BOLLARDWATCH_DATA_DIR=/data PYTHONUNBUFFERED=1
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=15s --start-period=120s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["bollardwatch"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
