FROM python:3.11.14-slim-bookworm

# The container's own interfaces; the published port decides who can reach them.
ENV LARGESSE_HOST=0.0.0.0 \
    LARGESSE_PORT=8050 \
    LARGESSE_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/home/largesse/kernels \
    MPLCONFIGDIR=/home/largesse/fonts \
    PYTHONUNBUFFERED=1

RUN useradd --uid 10001 --user-group --no-create-home --no-log-init largesse
RUN install -d -m 700 -o 10001 -g 10001 /data /home/largesse

WORKDIR /app
# `--build-arg CLUSTER=1` adds Celery and the Redis client.
ARG CLUSTER=
COPY requirements*.txt ./
RUN pip install --no-cache-dir \
    --requirement requirements.txt ${CLUSTER:+--requirement requirements-cluster.txt}
COPY . .
RUN pip install --no-cache-dir --no-deps --editable . && python -m compileall -q .

USER 10001:10001
# Compiled now, the kernels do not hold up the start.
RUN python -c "import largesse.server.jobs.execution as w; w.warm_up()"

VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=90s --timeout=15s CMD ["python", "-c", \
    "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['LARGESSE_PORT']), timeout=10); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]

STOPSIGNAL SIGTERM
CMD ["gunicorn", "--config", "python:largesse.server.gunicorn_config", "largesse.dashboard:create_server()"]
