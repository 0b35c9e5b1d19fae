"""Makes the Grafana dashboards. Edit here and run `make dashboards`; never edit the JSON."""
