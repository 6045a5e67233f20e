# Prometheus rules. Scrape 127.0.0.1:8787 with metrics_path: /picker/metrics and job_name: idp-picker.
groups:
  - name: idp-picker
    rules:
      - alert: IdpPickerDown
        expr: up{job="idp-picker"} == 0 or idp_picker_idps == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "idp-picker is down, or has no IdP on offer"

      # Six hours are six refreshes at the default refresh.intervalSeconds.
      - alert: IdpPickerSourceStale
        expr: time() - idp_picker_source_updated_seconds > 6 * 3600 or (idp_picker_source_up == 0 unless idp_picker_source_updated_seconds)
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.source }} has not been read for six hours, or never; /health says why"

      # Lower this if your federation's metadata is valid for only a few days.
      - alert: IdpPickerSourceExpiresSoon
        expr: idp_picker_source_valid_until_seconds - time() < 2 * 86400
        for: 15m
        labels: { severity: critical }
        annotations:
          summary: "{{ $labels.source }} expires within two days, and its IdPs go with it"

      - alert: IdpPickerMdqFailing
        expr: idp_picker_mdq_up == 0
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "The last answer of {{ $labels.server }} was of no use; /health says why"
