import { promises as dns } from 'node:dns'

/** Asks DNS directly: the system's lookup blocks a thread, and Workers do not have it. */
export async function resolveHost(host: string): Promise<string[]> {
  const answers = await Promise.allSettled([dns.resolve4(host), dns.resolve6(host)])
  // On Workers an answer may also hold the names of aliases.
  const isAddress = (text: string): boolean => /^[\d.]+$|:/.test(text)
  return answers.flatMap((one) => (one.status === 'fulfilled' ? one.value.filter(isAddress) : []))
}
