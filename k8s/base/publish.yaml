apiVersion: batch/v1
kind: Job
metadata:
  name: publish
spec:
  backoffLimit: 20
  template:
    metadata:
      labels: { app: publish }
    spec:
      restartPolicy: OnFailure
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: publish
          image: satstream:0.1.0
          args:
            - publish
            - /opt/sample/benchmark
            - --dataset=sample
          envFrom:
            - configMapRef: { name: satstream }
          resources:
            requests: { cpu: 500m, memory: 1Gi }
            limits: { memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: {} }
        - { name: data, emptyDir: {} }
