# Grafana fills in the variables from its own environment.
apiVersion: 1
datasources:
  - name: bollardwatch
    uid: bollardwatch-postgres
    type: grafana-postgresql-datasource
    url: $BOLLARDWATCH_POSTGRES_ADDRESS
    user: bollardwatch_reporting
    jsonData:
      database: bollardwatch
      sslmode: disable
      postgresVersion: 1500
      # Off, so that the macros work on the embedded server too.
      timescaledb: false
      maxOpenConns: 10
      maxIdleConns: 2
    secureJsonData:
      password: $BOLLARDWATCH_REPORTING_PASSWORD
  - name: bollardwatch metrics
    uid: bollardwatch-prometheus
    type: prometheus
    access: proxy
    url: $BOLLARDWATCH_PROMETHEUS_URL
    jsonData:
      timeInterval: 30s
