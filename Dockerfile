FROM python:3.12-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/tandem \
    && /opt/tandem/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 tandem
COPY --from=build /opt/tandem /opt/tandem
# numba's cache fits one processor model only, unless the kernels are compiled for none in particular.
ENV PATH=/opt/tandem/bin:$PATH \
    NUMBA_CPU_NAME=generic \
    TANDEM_CACHE_DIR=/home/tandem/kernels
USER 10001
WORKDIR /home/tandem
RUN python -c "from tandem_solver.solving.warmup import compile_kernels; compile_kernels()"
EXPOSE 8000
CMD ["tandem", "api", "--host", "0.0.0.0"]
