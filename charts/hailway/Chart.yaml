apiVersion: v2
name: hailway
description: Pooled rides and on-the-way tasks, dispatched by real road time
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.30.0-0" # for the sleep before a gateway stops
home: https://github.com/hailway/hailway
keywords: [dispatch, ride-pooling, routing]
