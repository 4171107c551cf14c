# From the project's root:
#   docker build -f docker/Dockerfile --target cpu -t satstream:0.1.0 .
#   docker build -f docker/Dockerfile --target cuda -t satstream:0.1.0-cuda .

FROM eclipse-temurin:17-jdk-noble AS build
WORKDIR /source
COPY . .
RUN ./mvnw -B -q -Dquick -Dmaven.test.skip -pl cli -am verify \
    && mkdir /opt/satstream \
    && tar -C /opt/satstream --strip-components=1 -xf cli/target/satstream-*.tar.gz
# A benchmark and its profile, so that the compose file and the manifests run as they stand.
RUN /opt/satstream/bin/satstream benchmark 3-sat --tier easy --out /opt/sample/benchmark \
    && /opt/satstream/bin/satstream profile /opt/sample/benchmark --out /opt/sample/profile.json \
    && chmod -R a+rX /opt/sample

# The legacy builder builds every stage before its target, so this one comes before those for CUDA.
FROM eclipse-temurin:17-jre-noble AS cpu
RUN apt-get update \
    && apt-get install -y --no-install-recommends curl \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --create-home --home-dir /data satstream
COPY --from=build /opt/satstream /opt/satstream
COPY --from=build /opt/sample /opt/sample
ENV PATH=/opt/satstream/bin:$PATH SATSTREAM_HOME=/data DJL_CACHE_DIR=/tmp/djl
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["satstream"]

FROM nvidia/cuda:12.8.1-runtime-ubuntu24.04 AS toolkit

# The container runtime brings the driver. NVRTC for CUDA 12 serves the drivers for both 12 and 13.
FROM cpu AS cuda
COPY --from=toolkit /usr/local/cuda-12.8/lib64/libnvrtc.so.12 /usr/local/cuda-12.8/lib64/libnvrtc-builtins.so.12.8 /usr/local/cuda/lib64/
ENV NVIDIA_DRIVER_CAPABILITIES=compute,utility

# What a build with no target gives.
FROM cpu
