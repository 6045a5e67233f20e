// The operator's notices, in the visitor's language.
import { isolated } from '../../../views/picker/text.js'
import type { Organisation, ShownNotice } from '../../../views/props.js'
import { unique } from '../../base/data.js'
import type { Notice } from '../../choice/notices.js'
import { choose, chooseTag, foreignTag } from '../../i18n/choose.js'
import { asTranslated } from '../../settings/parse.js'
import type { HttpRequest } from '../request/request.js'

export function presentNotices(http: HttpRequest, notices: Notice[]): ShownNotice[] | undefined {
  if (notices.length === 0) return undefined
  const { site, language, alsoRead } = http
  const { moreInformation } = site.languages.translation(language).strings
  return notices.map(({ text, level, url }) => {
    const texts = asTranslated(text)
    const address = url && choose(asTranslated(url), language, alsoRead)
    return {
      text: choose(texts, language, alsoRead) ?? '',
      // A plain string does not say which language it is in.
      lang:
        typeof text === 'string'
          ? undefined
          : foreignTag(chooseTag(texts, language, alsoRead), language),
      level,
      link: address ? { url: address, label: moreInformation } : undefined,
    }
  })
}

export function topNotices(http: HttpRequest, notices: Notice[]): ShownNotice[] {
  const general = notices.filter(({ idps }) => !idps)
  return presentNotices(http, general) ?? []
}

/** For released elements that show only plain text, and only at the top. */
export function asPlainTexts(top: ShownNotice[], rows: Organisation[]): string[] {
  const plain = ({ text, link }: ShownNotice): string => (link ? `${text} ${link.url}` : text)
  const ofRows = rows.flatMap(({ name, notices = [] }) =>
    notices.map((notice) => `${isolated(name)}: ${plain(notice)}`),
  )
  return [...top.map(plain), ...unique(ofRows)]
}
