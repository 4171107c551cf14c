apiVersion: kafka.strimzi.io/v1
kind: Kafka
metadata:
  name: satstream
spec:
  kafka:
    listeners:
      - name: plain
        port: 9092
        type: internal
        tls: false
        # With no authentication, only pods of this namespace and KEDA may connect.
        networkPolicyPeers:
          - podSelector: {}
          - namespaceSelector:
              matchLabels: { kubernetes.io/metadata.name: keda }
    config:
      auto.create.topics.enable: false
      default.replication.factor: 3
      min.insync.replicas: 2
      offsets.topic.replication.factor: 3
      transaction.state.log.replication.factor: 3
      transaction.state.log.min.isr: 2
  entityOperator:
    topicOperator: {}
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaNodePool
metadata:
  name: nodes
  labels: { strimzi.io/cluster: satstream }
spec:
  replicas: 3
  roles: [controller, broker]
  storage: { type: persistent-claim, size: 50Gi, deleteClaim: false }
  resources:
    requests: { cpu: 500m, memory: 2Gi }
    limits: { memory: 2Gi }
---
# A partition for each trainer at most. The services create the topics that are not here.
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: endless
  labels: { strimzi.io/cluster: satstream }
spec:
  partitions: 8
  replicas: 3
  config:
    cleanup.policy: delete
    retention.ms: -1
    retention.bytes: 268435456
    segment.bytes: 67108864
    max.message.bytes: 33619968
---
apiVersion: kafka.strimzi.io/v1
kind: KafkaTopic
metadata:
  name: satstream.weights.live
  labels: { strimzi.io/cluster: satstream }
spec:
  partitions: 1
  replicas: 3
  config:
    cleanup.policy: delete
    retention.ms: -1
    retention.bytes: 1073741824
    segment.bytes: 268435456
    max.message.bytes: 33619968
