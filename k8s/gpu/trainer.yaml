apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: trainer
  namespace: satstream
spec:
  template:
    spec:
      tolerations:
        - { key: nvidia.com/gpu, operator: Exists, effect: NoSchedule }
      containers:
        - name: trainer
          image: satstream:0.1.0-cuda
          args:
            - train
            - --name=live
            - --topic=endless
            - --dataset=sample
            - --shared
            - --device=cuda
            - --batch-size=256
            - --batch-edges=1000000
            - --metrics-port=8080
          resources:
            requests: { memory: 8Gi }
            limits: { memory: 8Gi, nvidia.com/gpu: "1" }
