apiVersion: v1
kind: ConfigMap
metadata:
  name: satstream
data:
  SATSTREAM_BOOTSTRAP_SERVERS: satstream-kafka-bootstrap:9092
  SATSTREAM_SCHEMA_REGISTRY: http://registry:8081
  SATSTREAM_BIND: 0.0.0.0
