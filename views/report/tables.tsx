// The report's rankings, and its list of the IdPs that nobody chose.
import type { ComponentChildren, VNode } from 'preact'
import { change, counted, number, share } from './format.js'
import type { Named, Ranking, ReportProps } from './props.js'

/** Past this many, the IdPs that nobody chose are folded away by their first letters. */
const MOST_UNFOLDED = 60
const LEAST_IN_A_FOLD = 100

const WAYS: Record<string, string> = {
  search: 'Searched for it',
  list: 'Picked it from the list',
  remembered: 'Picked a remembered choice',
  suggested: 'Took a suggestion',
  hint: 'Sent on by a hint',
  always: 'Sent on by “always use”',
  passive: 'Answered without a page (passive)',
  unknown: 'Not recorded (imported counts)',
}

const textOf = ({ name, entityID }: Named): string => name || entityID || 'No service named'

export const Name = (named: Named): VNode => (
  <bdi title={named.entityID || undefined}>{textOf(named)}</bdi>
)

interface RowProps {
  label: ComponentChildren
  count: number
  total: number
  /** The count that fills the bar. A row without it has no bar. */
  most?: number
  children?: ComponentChildren
}

function Row({ label, count, total, most, children }: RowProps): VNode {
  return (
    <tr class={most ? undefined : 'others'}>
      <th scope="row">
        {label}
        {most && (
          <svg class="bar" aria-hidden="true">
            <rect width={`${((100 * count) / most).toFixed(2)}%`} height="100%" rx="2" />
          </svg>
        )}
      </th>
      <td>{number(count)}</td>
      <td class="share">{share(count, total)}</td>
      {children}
    </tr>
  )
}

function Table(props: { subject: string; compared?: boolean; children: ComponentChildren }): VNode {
  return (
    <table>
      <thead>
        <tr>
          <th scope="col">{props.subject}</th>
          <th scope="col">Choices</th>
          <th scope="col" class="share">
            Share
          </th>
          {props.compared && <th scope="col">Change</th>}
        </tr>
      </thead>
      <tbody>{props.children}</tbody>
    </table>
  )
}

export function Top(props: { subject: string; ranking: Ranking; compared: boolean }): VNode {
  const { top, others, total } = props.ranking
  return (
    <Table subject={props.subject} compared={props.compared}>
      {top.map(({ count, before, ...named }) => (
        <Row label={<Name {...named} />} count={count} total={total} most={top[0]?.count}>
          {props.compared && (
            <td class={count > before ? 'up' : count < before ? 'down' : undefined}>
              {change(count, before)}
            </td>
          )}
        </Row>
      ))}
      {others.size > 0 && (
        <Row label={counted(others.size, 'other')} count={others.count} total={total}>
          {props.compared && <td />}
        </Row>
      )}
    </Table>
  )
}

export function Ways({ ways, total }: Pick<ReportProps, 'ways' | 'total'>): VNode {
  return (
    <Table subject="Way">
      {ways.map(({ how, count }) => (
        <Row label={WAYS[how] ?? how} count={count} total={total} most={ways[0]?.count} />
      ))}
    </Table>
  )
}

const Names = ({ names }: { names: Named[] }): VNode => (
  <ul class="names">
    {names.map((named) => (
      <li>
        <Name {...named} />
      </li>
    ))}
  </ul>
)

const initialOf = (named?: Named): string =>
  named ? ([...textOf(named).normalize('NFD')][0]?.toUpperCase() ?? '') : ''

/** Divides sorted names, only between two first letters. */
function foldsOf(names: Named[]): Named[][] {
  const folds: Named[][] = []
  for (const named of names) {
    const fold = folds.at(-1)
    if (fold && (fold.length < LEAST_IN_A_FOLD || initialOf(fold.at(-1)) === initialOf(named))) {
      fold.push(named)
    } else folds.push([named])
  }
  return folds
}

function Fold({ names }: { names: Named[] }): VNode {
  const first = initialOf(names[0])
  const last = initialOf(names.at(-1))
  return (
    <details>
      <summary>
        <bdi>{first}</bdi>
        {last !== first && ['–', <bdi>{last}</bdi>]} ({number(names.length)})
      </summary>
      <Names names={names} />
    </details>
  )
}

export function Unchosen({ unchosen, offered }: Pick<ReportProps, 'unchosen' | 'offered'>): VNode {
  if (unchosen.length === 0) return <p class="note">Every identity provider on offer was chosen.</p>
  return (
    <>
      <p class="note">
        In this period, nobody chose {number(unchosen.length)} of the {number(offered)} that are now
        on offer.
      </p>
      {unchosen.length <= MOST_UNFOLDED ? (
        <Names names={unchosen} />
      ) : (
        <>
          <div class="folds">
            {foldsOf(unchosen).map((names) => (
              <Fold names={names} />
            ))}
          </div>
          <p class="note printed">The HTML file of this report lists them all.</p>
        </>
      )}
    </>
  )
}
