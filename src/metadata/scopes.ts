// Extracts the domain from a scope that is a regular expression, without ever running it.
import { getDomain } from 'tldts'

/** How patterns end their part for any subdomain: `.+\.`, `(.+\.)?`, `(\w+\.){0,2}` or `(^|\.)`. */
const SUBDOMAINS = /\\\.(?:\|\^)?\)(?:[?*+]|\{\d,?\d?\})?/g
const LABEL = /^[a-z0-9-]+$/i

const hasChoice = (pattern: string): boolean => {
  let depth = 0
  return [...pattern].some((mark) => {
    depth += Number(mark === '(') - Number(mark === ')')
    return mark === '|' && depth === 0
  })
}

/** The domain that a plain pattern allows, with or without its subdomains; undefined for any other. */
export function domainInPattern(pattern: string): string | undefined {
  if (pattern.length > 300 || hasChoice(pattern)) return undefined
  const parts = pattern
    .trim()
    .replace(/^\^|\$$/g, '')
    .replaceAll('\\-', '-')
    .replace(SUBDOMAINS, '\\.')
    .split('\\.')
  // An unescaped dot between two labels is taken to mean a literal dot.
  const isLiteral = (part: string): boolean => part.split('.').every((label) => LABEL.test(label))
  const domain = parts.slice(parts.findLastIndex((part) => !isLiteral(part)) + 1).join('.')
  return getDomain(domain) ? domain : undefined
}
