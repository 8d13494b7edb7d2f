version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - gocognit
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    # Imports point one way: cmd -> simulator, stack -> services -> platform -> pkg -> formats.
    # Within a rule the longer prefix wins, and $ asks for an exact match.
    depguard:
      rules:
        formats:
          list-mode: lax
          files: ["${base-path}/internal/formats/**", "!$test"]
          allow:
            - github.com/hailway/hailway/internal/formats/
          deny:
            - {pkg: github.com/hailway/hailway/, desc: formats is the lowest layer}
        pkg:
          list-mode: lax
          files: ["${base-path}/pkg/**", "!**/findtest/**", "!$test"]
          allow:
            - github.com/hailway/hailway/pkg/
            - github.com/hailway/hailway/internal/formats/
          deny:
            - {pkg: github.com/hailway/hailway/, desc: pkg imports only formats}
        roadindex:
          list-mode: lax
          files: ["${base-path}/pkg/roadindex/**", "!$test"]
          deny:
            - {pkg: github.com/nats-io, desc: the road index knows no transport and no rides}
            - {pkg: net/http, desc: the road index knows no transport and no rides}
            - {pkg: github.com/hailway/hailway/pkg/events, desc: the road index knows no transport and no rides}
            - {pkg: github.com/hailway/hailway/pkg/airnats, desc: the road index knows no transport and no rides}
        platform:
          list-mode: lax
          files: ["${base-path}/internal/platform/**", "!$test"]
          allow:
            - github.com/hailway/hailway/internal/platform/
            - github.com/hailway/hailway/pkg/
            - github.com/hailway/hailway/internal/formats/
          deny:
            - {pkg: github.com/hailway/hailway/, desc: the platform lies below the services}
        services:
          list-mode: lax
          files: ["${base-path}/services/**", "!**/dispatchtest/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/
            - github.com/hailway/hailway/internal/platform/
            - github.com/hailway/hailway/pkg/
            - github.com/hailway/hailway/internal/formats/
            - github.com/hailway/hailway/clients/js # only files, which the gateway serves
          deny:
            - {pkg: github.com/hailway/hailway/, desc: a service imports only the layers below it}
        broadcast:
          list-mode: lax
          files: ["${base-path}/services/broadcast/**"]
          allow:
            - github.com/hailway/hailway/services/broadcast
          deny:
            - {pkg: github.com/hailway/hailway/services/, desc: services talk only over NATS}
        gateway:
          list-mode: lax
          files: ["${base-path}/services/gateway/**"]
          allow:
            - github.com/hailway/hailway/services/gateway
          deny:
            - {pkg: github.com/hailway/hailway/services/, desc: services talk only over NATS}
        matcher:
          list-mode: lax
          files: ["${base-path}/services/matcher/**"]
          allow:
            - github.com/hailway/hailway/services/matcher
          deny:
            - {pkg: github.com/hailway/hailway/services/, desc: services talk only over NATS}
        poi:
          list-mode: lax
          files: ["${base-path}/services/poi/**"]
          allow:
            - github.com/hailway/hailway/services/poi
          deny:
            - {pkg: github.com/hailway/hailway/services/, desc: services talk only over NATS}
        tracker:
          list-mode: lax
          files: ["${base-path}/services/tracker/**"]
          allow:
            - github.com/hailway/hailway/services/tracker
          deny:
            - {pkg: github.com/hailway/hailway/services/, desc: services talk only over NATS}
        stack:
          list-mode: lax
          files: ["${base-path}/internal/stack/**", "!$test"]
          deny:
            - {pkg: github.com/hailway/hailway/simulator, desc: only cmd and bench import the simulator}
        simulator:
          list-mode: lax
          files: ["${base-path}/simulator/**", "!$test"]
          deny:
            - {pkg: github.com/hailway/hailway/internal/stack, desc: cmd starts the services for the simulator}
        testkit:
          list-mode: lax
          files: ["!$test", "!${base-path}/bench/**", "!${base-path}/internal/testkit/**", "!**/findtest/**", "!**/dispatchtest/**"]
          deny:
            - {pkg: github.com/hailway/hailway/internal/testkit, desc: it is for tests and benchmarks}
            - {pkg: github.com/hailway/hailway/pkg/roadindex/internal/findtest, desc: it is for tests and benchmarks}
            - {pkg: github.com/hailway/hailway/services/matcher/internal/dispatchtest, desc: it is for tests and benchmarks}
        # The matcher's rooms, the lowest first.
        rooms-plan:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/{plan,journal,limits}/**", "!$test"]
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-improve:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/improve/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-booking:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/{booking,tasks,fleet}/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
            - github.com/hailway/hailway/services/matcher/internal/improve$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-forecast:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/{forecast,schedule}/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
            - github.com/hailway/hailway/services/matcher/internal/improve$
            - github.com/hailway/hailway/services/matcher/internal/booking$
            - github.com/hailway/hailway/services/matcher/internal/tasks$
            - github.com/hailway/hailway/services/matcher/internal/fleet$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-dispatch:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/dispatch/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
            - github.com/hailway/hailway/services/matcher/internal/improve$
            - github.com/hailway/hailway/services/matcher/internal/booking$
            - github.com/hailway/hailway/services/matcher/internal/tasks$
            - github.com/hailway/hailway/services/matcher/internal/fleet$
            - github.com/hailway/hailway/services/matcher/internal/forecast$
            - github.com/hailway/hailway/services/matcher/internal/schedule$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-records:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/records/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
            - github.com/hailway/hailway/services/matcher/internal/improve$
            - github.com/hailway/hailway/services/matcher/internal/booking$
            - github.com/hailway/hailway/services/matcher/internal/tasks$
            - github.com/hailway/hailway/services/matcher/internal/fleet$
            - github.com/hailway/hailway/services/matcher/internal/forecast$
            - github.com/hailway/hailway/services/matcher/internal/schedule$
            - github.com/hailway/hailway/services/matcher/internal/dispatch$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-core:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/core/**", "!$test"]
          allow:
            - github.com/hailway/hailway/services/matcher/internal/plan$
            - github.com/hailway/hailway/services/matcher/internal/journal$
            - github.com/hailway/hailway/services/matcher/internal/limits$
            - github.com/hailway/hailway/services/matcher/internal/improve$
            - github.com/hailway/hailway/services/matcher/internal/booking$
            - github.com/hailway/hailway/services/matcher/internal/tasks$
            - github.com/hailway/hailway/services/matcher/internal/fleet$
            - github.com/hailway/hailway/services/matcher/internal/forecast$
            - github.com/hailway/hailway/services/matcher/internal/schedule$
            - github.com/hailway/hailway/services/matcher/internal/dispatch$
            - github.com/hailway/hailway/services/matcher/internal/records$
          deny:
            - {pkg: github.com/hailway/hailway/services/matcher, desc: a room imports only lower ones}
        rooms-are-pure:
          list-mode: lax
          files: ["${base-path}/services/matcher/internal/**", "!${base-path}/services/matcher/internal/{archive,roadquery,dispatchtest}/**", "!$test"]
          deny:
            - {pkg: github.com/nats-io, desc: only archive and roadquery do I/O}
            - {pkg: net/http, desc: only archive and roadquery do I/O}
            - {pkg: os, desc: only archive and roadquery do I/O}
            - {pkg: github.com/hailway/hailway/internal/platform/bus, desc: only archive and roadquery do I/O}
    # A default does not excuse a missing case, so that a new kind cannot pass for an old one.
    exhaustive:
      default-signifies-exhaustive: false
      # Other modules' enums are left out, and those of ours in which a switch picks out a few.
      ignore-enum-types: ^(reflect|time)\.|^go/|protowire|parquet|(State|Method|Days|Edge)$
    gocognit:
      min-complexity: 30
    misspell:
      ignore-rules: [cancelled]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    presets: [std-error-handling]

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/hailway/hailway]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
