# Fill in a copy, keep it out of version control, and apply it before deploy/kubernetes.
# The service does not start with an empty key.
apiVersion: v1
kind: Secret
metadata:
  name: ruin-service
stringData:
  ConnectionStrings__Jobs: Host=postgres;Database=ruin;Username=ruin;Password=
  # One entry for each caller. `openssl rand -hex 32` makes a good key.
  Auth__ApiKeys__pricing: ""
