FROM python:3.11.14-slim-bookworm

ENV PYTHONUNBUFFERED=1 \
    LARGESSE_DATA_DIR=/data \
    NUMBA_CACHE_DIR=/home/largesse/kernels

RUN useradd --create-home --uid 10001 largesse \
    && install -d -m 700 -o largesse -g largesse /data

WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir --requirement requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps --editable . && python -m compileall -q .

USER largesse
# Compiled now, the kernels do not hold up the first visitor's job.
RUN python -c "import server.worker as w; w.warm_up()"

VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=30s CMD ["python", "-c", \
    "import urllib.request as r; r.urlopen('http://127.0.0.1:8050/healthz', timeout=10)"]

# Jobs run in processes of their own, so one web process with threads is enough.
CMD ["gunicorn", "--bind", "0.0.0.0:8050", "--worker-class", "gthread", "--workers", "1", \
    "--threads", "16", "--timeout", "120", "app:create_server()"]
