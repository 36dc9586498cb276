# Example alerts. Copy the file to /etc/prometheus and name it under rule_files; see docs/prometheus.md.
groups:
  - name: modgate
    rules:
      - alert: ModgateDown
        expr: up{job="modgate"} == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "modgate on {{ $labels.instance }} does not answer"

      - alert: ModgateDeviceOffline
        expr: modgate_device_up == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.device }} is offline; modgatectl status tells why"

      - alert: ModgateSensorFault
        expr: modgate_point_fault == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.device }} calls {{ $labels.point }} invalid"

      - alert: ModgateBusGarbled
        expr: rate(modgate_bus_bad_frames_total[10m]) / rate(modgate_bus_requests_total[10m]) > 0.02
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "Over 2% of the replies on {{ $labels.bus }} are garbled; check wiring and termination"

      - alert: ModgateBusOverloaded
        expr: modgate_bus_overloaded == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.bus }} cannot keep its intervals; lengthen them or raise the baud rate"

      - alert: ModgateFrostRisk
        expr: modgate_point_value{point="room_temperature", unit="°C"} < 5
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The room of {{ $labels.device }} is at {{ $value }} °C"
