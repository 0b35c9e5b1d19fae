apiVersion: 1
providers:
  - name: bollardwatch
    folder: bollardwatch
    type: file
    options:
      path: $BOLLARDWATCH_DASHBOARDS
