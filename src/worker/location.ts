import type { Context } from 'hono'

/** Cloudflare's guess at where the visitor is. Elsewhere a request has no `cf`. */
export function cloudflareLocation({
  req,
}: Context): [latitude: number, longitude: number] | undefined {
  const { cf } = req.raw as { cf?: { latitude?: string; longitude?: string } }
  return cf?.latitude && cf.longitude ? [Number(cf.latitude), Number(cf.longitude)] : undefined
}

export const cloudflareCountry = ({ req }: Context): string | undefined =>
  (req.raw as { cf?: { country?: string } }).cf?.country
