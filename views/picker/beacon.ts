/** Posts a form with no cookie and no preflight. It arrives even if the page is left at once. */
export function sendBeacon(url: string, fields: Record<string, string>): void {
  // navigator.sendBeacon would send cookies. A count that is lost is nothing to tell the visitor.
  fetch(url, {
    method: 'POST',
    body: new URLSearchParams(fields),
    keepalive: true,
    credentials: 'omit',
    referrerPolicy: 'origin',
  }).catch(() => {})
}
