# SATSTREAM_TOKEN=$(openssl rand -hex 16) docker compose -f docker/compose.yaml up --build
name: satstream

x-environment: &environment
  SATSTREAM_BOOTSTRAP_SERVERS: kafka:9092
  SATSTREAM_SCHEMA_REGISTRY: http://registry:8081
  SATSTREAM_BIND: 0.0.0.0
  SATSTREAM_TOKEN: ${SATSTREAM_TOKEN:?set it to a secret of 16 characters or more}

x-service: &service
  image: satstream:0.1.0
  # Only "publish" builds it, since several builds of one tag collide.
  pull_policy: never
  environment: *environment
  # The name under which Prometheus finds all of them.
  networks: { default: { aliases: [metrics] } }
  depends_on:
    registry: { condition: service_healthy }
  restart: on-failure
  stop_grace_period: 2m

x-ready: &ready
  test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/health/ready"]
  interval: 5s
  start_period: 2m

services:
  kafka:
    image: apache/kafka:4.3.1
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "localhost:9092", --list]
      interval: 15s
      start_period: 1m

  registry:
    image: confluentinc/cp-schema-registry:8.3.0
    environment:
      SCHEMA_REGISTRY_HOST_NAME: registry
      SCHEMA_REGISTRY_LISTENERS: http://0.0.0.0:8081
      SCHEMA_REGISTRY_KAFKASTORE_BOOTSTRAP_SERVERS: PLAINTEXT://kafka:9092
    depends_on:
      kafka: { condition: service_healthy }
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/8081"]
      interval: 5s
      start_period: 1m

  publish:
    <<: *service
    build: { context: .., dockerfile: docker/Dockerfile, target: cpu }
    pull_policy: build
    networks: { default: {} }
    command: [publish, /opt/sample/benchmark, --dataset=sample]

  producer:
    <<: *service
    command: [produce, --profile=/opt/sample/profile.json, --topic=endless, --follow=live, --metrics-port=8080]
    healthcheck: *ready

  # "--scale trainer=2" adds another.
  trainer:
    <<: *service
    command: [train, --name=live, --topic=endless, --dataset=sample, --shared, --metrics-port=8080]
    volumes: ["runs:/data"]
    healthcheck: *ready

  # "--profile gpu" adds a run of its own, since a run that began on a CPU would keep its small batches.
  producer-gpu:
    <<: *service
    profiles: [gpu]
    command: [produce, --profile=/opt/sample/profile.json, --topic=endless-gpu, --follow=live-gpu, --threads=4, --metrics-port=8080]
    healthcheck: *ready

  trainer-gpu:
    <<: *service
    profiles: [gpu]
    image: satstream:0.1.0-cuda
    build: { context: .., dockerfile: docker/Dockerfile, target: cuda }
    pull_policy: build
    command: [train, --name=live-gpu, --topic=endless-gpu, --dataset=sample, --shared, --device=cuda, --metrics-port=8080]
    volumes: ["runs:/data"]
    gpus: all
    healthcheck: *ready

  evaluator:
    <<: *service
    command: [evaluate, --port=8080]
    ports: ["127.0.0.1:8080:8080"]
    healthcheck: *ready

  server:
    <<: *service
    command: [serve, --name=live, --port=8080]
    ports: ["127.0.0.1:8090:8080"]
    healthcheck: *ready

  server-gpu:
    <<: *service
    profiles: [gpu]
    command: [serve, --name=live-gpu, --port=8080]
    healthcheck: *ready

  prometheus:
    image: prom/prometheus:v3.5.0
    volumes:
      - ../monitoring/prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ../monitoring/alerts.yaml:/etc/prometheus/alerts.yaml:ro
    secrets: [{ source: token, target: /etc/satstream/token }]
    ports: ["127.0.0.1:9090:9090"]
    restart: on-failure

secrets:
  token: { environment: SATSTREAM_TOKEN }

volumes:
  kafka: {}
  runs: {}
