apiVersion: apps/v1
kind: Deployment
metadata:
  name: ruin-service
  labels:
    app.kubernetes.io/name: ruin-service
spec:
  replicas: 2
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: ruin-service
  template:
    metadata:
      labels:
        app.kubernetes.io/name: ruin-service
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The pause before stopping, and the 30 s in which the service finishes requests and hands its jobs back.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: ruin-service
      containers:
        - name: ruin-service
          # Build it from the Dockerfile, push it to your registry and name it here.
          image: ruin-service:1.0.0
          ports:
            - name: http
              containerPort: 8080
          env:
            # Named, so that a pod cannot start without it and keep jobs where they would die with the pod.
            - name: ConnectionStrings__Jobs
              valueFrom:
                secretKeyRef:
                  name: ruin-service
                  key: ConnectionStrings__Jobs
          envFrom:
            - secretRef:
                name: ruin-service
          resources:
            requests:
              cpu: "1"
              memory: 1Gi
            limits:
              cpu: "2"
              memory: 4Gi
          startupProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet:
              path: /health/live
              port: http
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet:
              path: /health/ready
              port: http
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            # Requests keep arriving for a moment after a pod is told to stop.
            preStop:
              exec:
                command: [sleep, "5"]
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 1Gi
