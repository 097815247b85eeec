FROM python:3.11-slim AS build
RUN pip install --no-cache-dir uv==0.13.15
ENV UV_PROJECT_ENVIRONMENT=/opt/sparewise UV_COMPILE_BYTECODE=1 UV_NO_CACHE=1
WORKDIR /src
COPY pyproject.toml uv.lock ./
RUN uv sync --locked --no-dev --no-install-project
COPY README.md ./
COPY core core
COPY examples examples
COPY service service
RUN uv sync --locked --no-dev --no-editable

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home sparewise && install -d -o sparewise /data
COPY --from=build /opt/sparewise /opt/sparewise
ENV PATH=/opt/sparewise/bin:$PATH NUMBA_CACHE_DIR=/home/sparewise/kernels SPAREWISE_DATA_DIR=/data
USER 10001
# A container on the same kind of processor then starts with its solvers compiled.
RUN python -c "from sparewise.service.warm_up import warm_up; warm_up()"
EXPOSE 8000
CMD ["sparewise", "serve", "--host", "0.0.0.0"]
