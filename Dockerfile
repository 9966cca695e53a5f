# An image that runs "spiderhost serve" for the project mounted at /project. docs/deployment.md has the steps.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/SpiderHost.Cli --self-contained -o /opt/spiderhost

FROM debian:12-slim
# For pages that need JavaScript, build with --build-arg EXTRA_PACKAGES=chromium
ARG EXTRA_PACKAGES=""
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates libicu72 libssl3 tini tzdata $EXTRA_PACKAGES \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 1000 --create-home spiderhost \
    && install -d -o spiderhost -m 700 /data \
    && install -d -o spiderhost /project
COPY --from=build /opt/spiderhost /opt/spiderhost

ENV PATH=/opt/spiderhost:$PATH SPIDERHOST_DATA=/data
USER spiderhost
WORKDIR /project
VOLUME /data
EXPOSE 6800

# tini reaps the processes that a browser leaves behind.
ENTRYPOINT ["tini", "--", "spiderhost"]
CMD ["serve", "--bind", "0.0.0.0", "--no-reload"]
