import { STEERING, type Table } from './table.js'

const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`

/** Writes `{ rows, total }` with a row on each line. The total is last, as it is the sum of the rows written. */
export async function* jsonOf({ columns, portions }: Table): AsyncGenerator<string> {
  let [text, separator, total] = ['{\n  "rows": [', '', 0]
  for await (const rows of portions) {
    for (const row of rows) {
      text += `${separator}\n    ${JSON.stringify(row, columns).replace(STEERING, escaped)}`
      separator = ','
      total += Number(row.count)
    }
    yield text
    text = ''
  }
  yield `${text}\n  ],\n  "total": ${total}\n}\n`
}
