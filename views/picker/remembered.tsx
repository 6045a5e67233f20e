// The remembered IdPs: their rows, removing one, and undoing that. The script of a first visit is
// built with views/browser/first-visit.ts in place of this module.
import type { ComponentChildren, RefObject, VNode } from 'preact'
import { useLayoutEffect, useState } from 'preact/hooks'
import { idOf, type Organisation, type PickerProps } from '../props.js'
import { Row } from './row.js'
import { fill, fillWith } from './text.js'

export interface Remembering {
  /** Forgets a remembered IdP. If it gives false, the form is submitted to do that instead. */
  onRemove?(idp: Organisation): Promise<boolean> | boolean
  /**
   * Remembers again the IdP that `onRemove` was last called with, in the place that it had. If it
   * gives false, the form is submitted to do that instead.
   */
  onRestore?(idp: Organisation): unknown
  /** Renders what stands under the remembered rows. It is given the first of them. */
  under?(first: Organisation): VNode
}

/** Returns the IdPs that are remembered now, and the part of the form that shows them. */
export function useRemembered(
  props: PickerProps & Remembering,
  form: RefObject<HTMLFormElement | null>,
): [remembered: Organisation[], view?: ComponentChildren] {
  const { strings } = props
  const [{ remembered, undoable, focusAt }, setState] = useState<
    Pick<typeof props, 'remembered' | 'undoable'> & { focusAt?: number }
  >(props)

  // The button that was pressed is gone, so the focus goes to what now has its row's place.
  useLayoutEffect(() => {
    if (focusAt !== undefined)
      form.current?.querySelectorAll<HTMLElement>('.idp, #q')[focusAt]?.focus()
  }, [remembered])

  /** Makes a button's handler, which does `change` in place if `store` has stored it. */
  const handler =
    (store: () => unknown, change: Parameters<typeof setState>[0]) =>
    async (event: Event): Promise<void> => {
      event.preventDefault()
      const button = event.currentTarget as HTMLButtonElement
      if ((await store()) === false) button.form?.requestSubmit(button)
      else setState(change)
    }
  const without = (idps: Organisation[], idp: Organisation): Organisation[] =>
    idps.filter((one) => one !== idp)

  const rows = remembered.map((idp, at) => (
    <Row key={idOf(idp)} idp={idp} brief>
      <button
        type="submit"
        class="remove"
        name="forget"
        value={idOf(idp)}
        aria-label={fill(strings.remove, { name: idp.name })}
        onClick={handler(
          () => props.onRemove?.(idp),
          (old) => ({
            remembered: without(old.remembered, idp),
            undoable: { idp, at },
            focusAt: at,
          }),
        )}
      />
    </Row>
  ))
  const undo = ({ idp, at }: NonNullable<typeof undoable>): VNode => (
    <button
      type="submit"
      class="undo"
      name="restore"
      value={idOf(idp)}
      onClick={handler(
        () => props.onRestore?.(idp),
        (old) => {
          const all = without(old.remembered, idp)
          all.splice(at, 0, idp)
          return { remembered: all, focusAt: at }
        },
      )}
    >
      {strings.undo}
    </button>
  )
  // The script of a first visit renders nothing here, and can hydrate only what it renders.
  if (!remembered[0] && !undoable) return [remembered]
  return [
    remembered,
    <>
      {remembered[0] && (
        <section>
          <h2>{strings.remembered}</h2>
          <ul>{rows}</ul>
          {props.under?.(remembered[0])}
        </section>
      )}
      <p class="notice" role="status">
        {undoable && fillWith(strings.removed, { name: <bdi>{undoable.idp.name}</bdi> })}
        {undoable && props.onRestore && undo(undoable)}
      </p>
    </>,
  ]
}
