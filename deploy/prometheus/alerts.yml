# These watch the watcher: each means that a thin wall could go untold. Alarms about bollards are
# the service's own. Route these by a way that does not need the service's mail server.
groups:
  - name: bollardwatch
    rules:
      - alert: BollardwatchDown
        expr: absent(up{job="bollardwatch"} == 1)
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No replica answers, or the database is out of reach, or the token is refused.

      - alert: BollardwatchReplicaDown
        expr: up{job="bollardwatch"} == 0 and on (job) max by (job) (up{job="bollardwatch"}) == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: The replica {{ $labels.instance }} does not answer.

      - alert: BollardwatchMessagesStuck
        expr: time() - min(bollardwatch_outbox_oldest_timestamp_seconds) > 600
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A message has waited over 15 minutes. Check the mail server and the recipients.

      - alert: BollardwatchJobStalled
        expr: time() - max by (name) (bollardwatch_job_last_success_timestamp_seconds) > 900
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: The job {{ $labels.name }} has stopped succeeding.

      - alert: BollardwatchJobsNeverRan
        expr: max(up{job="bollardwatch"}) == 1 unless on () bollardwatch_job_last_success_timestamp_seconds
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: The service answers, but no scheduled job has ever run.

      - alert: BollardwatchAssessmentStale
        expr: time() - max(bollardwatch_fleet_assessed_timestamp_seconds) > 26 * 3600 and on () sum(bollardwatch_bollards) > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: The fleet has not been assessed for over a day.

      - alert: BollardwatchRowsRejected
        expr: max by (kind) (increase(bollardwatch_import_rows_total{outcome="rejected"}[1h])) > 0
        labels: {severity: warning}
        annotations:
          summary: Rows of {{ $labels.kind }} were rejected in the last hour.

      - alert: BollardwatchServerErrors
        expr: sum(increase(bollardwatch_http_request_duration_seconds_count{status="5xx"}[15m])) > 5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Requests are failing. See the service's log.
