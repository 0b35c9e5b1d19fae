global:
  scrape_interval: 30s
  evaluation_interval: 30s

rule_files: [alerts.yml]

scrape_configs:
  # The alert rules and the health dashboard expect this job name. List every replica.
  - job_name: bollardwatch
    authorization:
      credentials_file: /tokens/prometheus
    static_configs:
      - targets: ["service:8000"]
