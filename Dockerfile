FROM python:3.11-slim AS install

RUN python -m venv /opt/tieline
WORKDIR /source
COPY . .
RUN /opt/tieline/bin/pip install --no-cache-dir --constraint constraints.txt .


FROM python:3.11-slim

ENV PATH=/opt/tieline/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    TIELINE_MODE=shared \
    TIELINE_DATA_DIR=/var/lib/tieline \
    TIELINE_CACHE_DIR=/var/cache/tieline
RUN useradd --uid 10001 --create-home tieline \
    && install -d -o tieline -g tieline /var/lib/tieline /var/cache/tieline
COPY --from=install /opt/tieline /opt/tieline
USER tieline
WORKDIR /var/lib/tieline
# For the processor that builds the image. On another, workers compile again when they start.
RUN ["python", "-c", "from tieline.regression.warmup import warm_up; warm_up()"]
RUN ["python", "-c", "from tieline.calculator.warmup import warm_up_calculator as run; run()"]
RUN ["python", "-c", "from tieline.intake.lookup.index import prepare_index; prepare_index()"]

EXPOSE 8000
CMD ["tieline", "serve", "--host", "0.0.0.0", "--port", "8000"]
