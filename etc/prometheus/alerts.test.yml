# promtool test rules alerts.test.yml
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="modgate", instance="a:8502"}', values: "0x30"}
      - {series: 'up{job="modgate", instance="b:8502"}', values: "1x30"}
      - {series: 'modgate_device_up{device="hall"}', values: "1 0x30"}
      - {series: 'modgate_device_up{device="office"}', values: "1 0 0 1x30"}
      - {series: 'modgate_point_fault{device="hall", point="outside"}', values: "1x30"}
      - {series: 'modgate_bus_requests_total{bus="plant"}', values: "0+100x30"}
      - {series: 'modgate_bus_bad_frames_total{bus="plant"}', values: "0+5x30"}
      - {series: 'modgate_bus_requests_total{bus="roof"}', values: "0+100x30"}
      - {series: 'modgate_bus_bad_frames_total{bus="roof"}', values: "0+1x30"}
      - {series: 'modgate_bus_overloaded{bus="plant"}', values: "0x30"}
      - {series: 'modgate_bus_overloaded{bus="roof"}', values: "1x30"}
      - {series: 'modgate_point_value{device="hall", point="room_temperature", unit="°C"}', values: "3.5+0x30"}
      - {series: 'modgate_point_value{device="office", point="room_temperature", unit="°C"}', values: "21x30"}
    alert_rule_test:
      - {alertname: ModgateDeviceOffline, eval_time: 4m, exp_alerts: []}
      - alertname: ModgateDeviceOffline
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: critical, device: hall}
            exp_annotations: {summary: "hall is offline; modgatectl status tells why"}
      - alertname: ModgateDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, job: modgate, instance: "a:8502"}
            exp_annotations: {summary: "modgate on a:8502 does not answer"}
      - alertname: ModgateSensorFault
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, device: hall, point: outside}
            exp_annotations: {summary: "hall calls outside invalid"}
      - alertname: ModgateBusGarbled
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning, bus: plant}
            exp_annotations: {summary: "Over 2% of the replies on plant are garbled; check wiring and termination"}
      - alertname: ModgateBusOverloaded
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, bus: roof}
            exp_annotations: {summary: "roof cannot keep its intervals; lengthen them or raise the baud rate"}
      - alertname: ModgateFrostRisk
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, device: hall, point: room_temperature, unit: °C}
            exp_annotations: {summary: "The room of hall is at 3.5 °C"}
