// Under the remembered rows of our own page: the box that asks to skip the page, or the line that says
// that it is skipped.
import type { VNode } from 'preact'
import type { ALWAYS_STRINGS, AlwaysProps } from '../picker/memory-props.js'
import { fillWith } from '../picker/text.js'
import { idOf, type Organisation, type Strings } from '../props.js'

export type AlwaysStrings = Pick<Strings, (typeof ALWAYS_STRINGS)[number]>

export function alwaysFor(
  first: Organisation,
  { holds, undoUrl, undoAddress }: AlwaysProps,
  strings: AlwaysStrings,
): VNode {
  const idp = holds ?? first
  const name = <bdi lang={idp.nameLang}>{idp.name}</bdi>
  const address = (
    <a href={undoUrl} dir="ltr">
      {undoAddress}
    </a>
  )
  // The key keeps a tick from passing to the next organisation when this one is removed.
  return (
    <div key={idOf(idp)} class={holds ? 'holds alert' : 'always'}>
      <input type="hidden" name="alwaysFor" value={idOf(idp)} />
      {holds ? (
        <>
          <p>
            {fillWith(strings.alwaysHolds, { name })} {strings.alwaysEndsNote}
          </p>
          <button type="submit" class="undo" name="ask" value="on">
            {strings.askAgain}
          </button>
        </>
      ) : (
        <>
          <label class="option">
            <input type="checkbox" name="always" value="here" aria-describedby="undo" />
            <span>{fillWith(strings.always, { name })}</span>
          </label>
          <p id="undo">
            {strings.alwaysEndsNote} {fillWith(strings.alwaysNote, { address })}
          </p>
        </>
      )}
    </div>
  )
}
