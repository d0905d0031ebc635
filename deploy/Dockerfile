# From the project's root: docker build -f deploy/Dockerfile -t fieldtally .
FROM python:3.11-slim AS build
COPY . /source
RUN python -m venv /opt/fieldtally \
    && /opt/fieldtally/bin/pip install --no-cache-dir -c /source/deploy/constraints.txt /source

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home fieldtally && install -d -o fieldtally -m 700 /data
COPY --from=build /opt/fieldtally /opt/fieldtally
ENV PATH=/opt/fieldtally/bin:$PATH \
    FIELDTALLY_DATA=/data \
    FIELDTALLY_HOST=0.0.0.0 \
    FIELDTALLY_PORT=8000
USER 10001
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=30s \
    CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f\"http://127.0.0.1:{os.environ['FIELDTALLY_PORT']}/api/v1/health\")"]
CMD ["fieldtally", "serve"]
