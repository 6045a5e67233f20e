// A notice: at the top of the picker, under an IdP's row, or under the button's one tap.
import type { VNode } from 'preact'
import type { Organisation, ShownNotice } from '../props.js'

export function noticeView({ text, lang, level, link }: ShownNotice): VNode {
  return (
    <p class={`alert ${level}`}>
      <bdi lang={lang}>{text}</bdi> {link && <a href={link.url}>{link.label}</a>}
    </p>
  )
}

type Noted = Pick<Organisation, 'notices'>

/** They follow the IdP's button, because a link must not stand inside one. */
export const noticesUnder = ({ notices }: Noted): VNode[] | undefined => notices?.map(noticeView)

/** What a screen reader says with the IdP's button. */
export const spokenNotices = ({ notices }: Noted): string | undefined =>
  notices?.map(({ text }) => text).join(' ')
