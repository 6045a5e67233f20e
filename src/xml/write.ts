// Writes XML elements as strings.
import { escapeAttribute, escapeText } from './canonical.js'

/** Attribute values are escaped. Children are markup, as this function or `text` made it. */
export function element(
  name: string,
  attributes: Record<string, string | undefined>,
  ...children: (string | undefined | false)[]
): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escapeAttribute(value)}"`,
  )
  return `<${name}${written.join('')}>${children.filter(Boolean).join('')}</${name}>`
}

export function text(name: string, content: string): string {
  return element(name, {}, escapeText(content))
}
