# From the repository's root: docker build -f deploy/Dockerfile -t firmorder .
FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/firmorder \
 && /opt/firmorder/bin/pip install --no-cache-dir --constraint /source/constraints.txt /source

FROM python:3.13-slim
RUN useradd --system --user-group firmorder \
 && install -d -o firmorder -g firmorder -m 0700 /var/lib/firmorder
COPY --from=build /opt/firmorder /opt/firmorder
ENV PATH=/opt/firmorder/bin:$PATH FIRMORDER_HOME=/var/lib/firmorder
USER firmorder
VOLUME /var/lib/firmorder
EXPOSE 8000
ENTRYPOINT ["firmorder"]
CMD ["serve", "--host", "0.0.0.0"]
