# For `promtool test rules`. Its clock starts at 0, so a timestamp that keeps up is 0+60xN.
rule_files: [../../deploy/prometheus/alerts.yml]
evaluation_interval: 1m

tests:
  - name: a healthy service with one short outage raises nothing
    interval: 1m
    input_series:
      - {series: 'up{job="bollardwatch", instance="a"}', values: 1x30 0x2 1x30}
      - {series: 'bollardwatch_job_last_success_timestamp_seconds{name="assess"}', values: 0+60x64}
      - {series: bollardwatch_fleet_assessed_timestamp_seconds, values: 1x64}
      - {series: bollardwatch_outbox_oldest_timestamp_seconds, values: 0+60x64}
      - {series: bollardwatch_bollards, values: 200x64}
      - {series: 'bollardwatch_import_rows_total{kind="readings", outcome="rejected"}', values: 7x64}
      - {series: 'bollardwatch_import_rows_total{kind="readings", outcome="accepted"}', values: 0+9x64}
      - {series: 'bollardwatch_http_request_duration_seconds_count{status="4xx"}', values: 0+9x64}
    promql_expr_test:
      - {expr: 'max_over_time(ALERTS{alertstate="firing"}[1h])', eval_time: 1h, exp_samples: []}

  - name: one replica goes down, then the other
    interval: 1m
    input_series:
      - {series: 'up{job="bollardwatch", instance="a"}', values: 0x60}
      - {series: 'up{job="bollardwatch", instance="b"}', values: 1x30 0x30}
    alert_rule_test:
      - {alertname: BollardwatchDown, eval_time: 20m}
      - alertname: BollardwatchReplicaDown
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, job: bollardwatch, instance: a}
            exp_annotations: {summary: The replica a does not answer.}
      - {alertname: BollardwatchReplicaDown, eval_time: 50m}
      - alertname: BollardwatchDown
        eval_time: 37m
        exp_alerts: &down
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No replica answers, or the database is out of reach, or the token is refused.

  - name: the service is not scraped at all
    interval: 1m
    input_series: []
    alert_rule_test:
      - {alertname: BollardwatchDown, eval_time: 6m, exp_alerts: *down}

  - name: a message waits, and then leaves
    interval: 1m
    input_series:
      - {series: bollardwatch_outbox_oldest_timestamp_seconds, values: 0x20 stale}
    alert_rule_test:
      - {alertname: BollardwatchMessagesStuck, eval_time: 14m}
      - alertname: BollardwatchMessagesStuck
        eval_time: 17m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A message has waited over 15 minutes. Check the mail server and the recipients.
      - {alertname: BollardwatchMessagesStuck, eval_time: 22m}

  - name: one job of two stalls
    interval: 1m
    input_series:
      - {series: 'bollardwatch_job_last_success_timestamp_seconds{name="assess"}', values: 60x40}
      - {series: 'bollardwatch_job_last_success_timestamp_seconds{name="other"}', values: 0+60x40}
    alert_rule_test:
      - alertname: BollardwatchJobStalled
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: critical, name: assess}
            exp_annotations: {summary: The job assess has stopped succeeding.}

  - name: the scheduler never starts
    interval: 1m
    input_series:
      - {series: 'up{job="bollardwatch", instance="a"}', values: 1x20}
    alert_rule_test:
      - alertname: BollardwatchJobsNeverRan
        eval_time: 16m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "The service answers, but no scheduled job has ever run."}

  - name: the daily assessment stops, which matters once there are bollards
    interval: 5m
    input_series:
      - {series: bollardwatch_fleet_assessed_timestamp_seconds, values: 1x360}
      - {series: bollardwatch_bollards, values: 200x330 0x30}
    alert_rule_test:
      - {alertname: BollardwatchAssessmentStale, eval_time: 25h}
      - alertname: BollardwatchAssessmentStale
        eval_time: 27h
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: The fleet has not been assessed for over a day.}
      - {alertname: BollardwatchAssessmentStale, eval_time: 29h}

  - name: rows are rejected and requests fail
    interval: 1m
    input_series:
      - {series: 'bollardwatch_import_rows_total{kind="readings", outcome="rejected"}', values: 0x5 3x90}
      - {series: 'bollardwatch_http_request_duration_seconds_count{status="5xx"}', values: 0+2x20}
    alert_rule_test:
      - alertname: BollardwatchRowsRejected
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: warning, kind: readings}
            exp_annotations: {summary: Rows of readings were rejected in the last hour.}
      - {alertname: BollardwatchRowsRejected, eval_time: 80m}
      - alertname: BollardwatchServerErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Requests are failing. See the service's log.}
