# docs/kubernetes.md describes these values, and values.schema.json checks them.

image:
  repository: hailway # built from the Dockerfile
  tag: "" # the chart's appVersion
  pullPolicy: IfNotPresent
  pullSecrets: []

# Each region is one map and one fleet, with services of its own. The first takes the
# requests that name no region. An entry may also have:
#   timezone: America/New_York            of its local hours and days; a pod's own is UTC
#   host: boston.example.org              a name in the ingress for its own gateways
#   flags: {dwell: 30s}                   over the flags below
#   services: {gateway: {replicas: 4}}    over the services below
regions:
  - name: default
    map: map.osm.pbf # a path in the maps volume, or an http(s) URL whose content never changes

maps:
  claim: hailway-maps # a PersistentVolumeClaim that every node can read
  volume: {} # any other source of a volume, in place of the claim
  downloadImage: curlimages/curl:8.11.1

# Whether road speeds are learned from the fleet's fixes, and margins from the matcher's errors.
learn: true

# Further flags of `hailway serve`, without their dashes.
flags:
  log-format: json

# Other sites whose pages may call the API and open the NATS WebSocket.
origins: []

# One tracker and one matcher of a region lead, and their other replicas stand by.
# Every pod holds its region's map, so the memory must grow with that.
services:
  gateway:
    replicas: 2
    resources:
      requests: {cpu: 500m, memory: 512Mi}
      limits: {memory: 2Gi}
  tracker:
    replicas: 2
    resources:
      requests: {cpu: 500m, memory: 512Mi}
      limits: {memory: 2Gi}
  matcher:
    replicas: 2
    resources:
      requests: {cpu: "1", memory: 1Gi}
      limits: {memory: 2Gi}
  poi:
    replicas: 2
    resources:
      requests: {cpu: 250m, memory: 512Mi}
      limits: {memory: 2Gi}

# How long a pod may take to prepare its map and to read the logs.
startupSeconds: 600

# A Secret of your own with signing.key, and with nats-password and redis-password for the
# bundled servers. Without one, the chart makes it at the first install and keeps it.
existingSecret: ""

service:
  type: ClusterIP
  annotations: {}

ingress:
  enabled: false
  className: ""
  host: "" # leads to the first region
  tlsSecret: ""
  annotations: {}

# Devices on NATS, which log in with their tokens.
devices:
  enabled: false
  issuer: "" # for the bundled NATS: what `hailway key issuer` prints for the key in existingSecret
  host: "" # a name in the ingress for the WebSocket of the bundled NATS

monitoring:
  otlpEndpoint: "" # as http://collector:4318; nothing is exported without one
  traceShare: 0.1 # of the requests that bring no trace of their own
  podMonitor: # for the Prometheus Operator
    enabled: false
    labels: {}

nats:
  bundled: true # three servers, which sync every write
  image: nats:2.15.3
  storage: 20Gi
  storageClass: ""
  resources:
    requests: {cpu: 500m, memory: 512Mi}
    limits: {memory: 2Gi}
  # If it is not bundled:
  url: ""
  urlSecret: "" # a Secret with the key url, for a URL that holds a password
  credsSecret: "" # a Secret with the key nats.creds
  caSecret: "" # a Secret with the key ca.crt

redis:
  bundled: true # one server, which stores nothing on disk
  image: redis:7.4-alpine
  resources:
    requests: {cpu: 100m, memory: 128Mi}
    limits: {memory: 512Mi}
  # If it is not bundled. With neither, Hailway runs without Redis.
  url: ""
  urlSecret: ""

# For the pods of the four services.
env: []
podAnnotations: {}

# For all pods.
nodeSelector: {}
tolerations: []
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  fsGroupChangePolicy: OnRootMismatch
  seccompProfile: {type: RuntimeDefault}
securityContext:
  readOnlyRootFilesystem: true
  allowPrivilegeEscalation: false
  capabilities: {drop: [ALL]}
