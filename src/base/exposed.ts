/** Whether someone on the network could change what the URL serves. */
export function isExposed({ protocol, hostname }: URL): boolean {
  return protocol === 'http:' && !/^(127(\.\d+){3}|localhost|\[::1\])$/.test(hostname)
}
