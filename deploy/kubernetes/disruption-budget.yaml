apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: ruin-service
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: ruin-service
