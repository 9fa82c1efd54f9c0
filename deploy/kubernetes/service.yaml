apiVersion: v1
kind: Service
metadata:
  name: ruin-service
  labels:
    app.kubernetes.io/name: ruin-service
spec:
  selector:
    app.kubernetes.io/name: ruin-service
  ports:
    - name: http
      port: 80
      targetPort: http
