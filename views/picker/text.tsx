// Small helpers for text in the picker: placeholders, marked matches and hidden fields.
import type { ComponentChildren, VNode } from 'preact'

const PLACEHOLDER = /\{\{(\w+)\}\}/

/** Fills in a string's {{placeholders}}. Values are never scanned for placeholders themselves. */
export function fillWith<Value>(
  template: string,
  values: Record<string, Value>,
): (string | Value)[] {
  return template.split(PLACEHOLDER).map((part, at) => (at % 2 ? (values[part] ?? '') : part))
}

export function fill(template: string, values: Record<string, string | number>): string {
  return fillWith(template, values).join('')
}

/** Wraps text in Unicode isolates, so that a right-to-left name does not reorder the sentence. */
export const isolated = (text: string): string => `\u2068${text}\u2069`

export function marked(text: string, ranges?: [number, number][]): ComponentChildren {
  if (!ranges?.length) return text
  const parts: ComponentChildren[] = []
  let at = 0
  for (const [start, end] of ranges) {
    parts.push(text.slice(at, start), <mark>{text.slice(start, end)}</mark>)
    at = end
  }
  return [...parts, text.slice(at)]
}

export function hiddenFields(fields: [name: string, value: string][]): VNode[] {
  return fields.map(([name, value]) => <input type="hidden" name={name} value={value} />)
}

/** Returns the query to send. The part of an e-mail address before the @ stays in the browser. */
export function toSend(text: string): string {
  return text.replace(/^.*[@＠]/s, '@').trim()
}
