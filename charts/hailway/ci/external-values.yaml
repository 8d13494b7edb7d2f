# NATS and Redis from elsewhere, two regions, and all that is optional.
regions:
  - name: boston
    map: boston.osm.pbf
  - name: helsinki
    map: https://maps.example.org/helsinki-2030-01.osm.pbf
    timezone: Europe/Helsinki
    host: helsinki.example.org
    flags: {dwell: 30s}
    services:
      gateway: {replicas: 4}
maps:
  volume:
    nfs: {server: files.example.org, path: /maps}
origins: [https://app.example.org]
existingSecret: hailway
ingress: {enabled: true, className: public, host: rides.example.org, tlsSecret: rides-tls}
devices: {enabled: true}
monitoring:
  otlpEndpoint: http://collector.monitoring:4318
  podMonitor: {enabled: true}
nats: {bundled: false, url: "tls://nats.example.org:4222", credsSecret: nats-login, caSecret: nats-ca}
redis: {bundled: false, urlSecret: redis-url}
