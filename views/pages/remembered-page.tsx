// The page that shows what a browser remembers, outside any login.
import type { VNode } from 'preact'
import type { Frame } from '../props.js'

interface RememberedProps {
  frame: Frame
  /** `skips` says that the IdP is chosen without asking, at some service or at all. */
  entries: { name: string; skips: boolean }[]
  /** It has a query already. */
  forgetUrl: string
}

const button = (action: string, text: string): VNode => (
  <form method="post" action={action}>
    <p>
      <button type="submit" class="button">
        {text}
      </button>
    </p>
  </form>
)

export function RememberedPage({ frame: { strings }, entries, forgetUrl }: RememberedProps): VNode {
  return (
    <>
      <h1>{strings.remembered}</h1>
      {entries.map(({ name, skips }) => (
        <section key={name} class="details">
          <h2>
            <bdi>{name}</bdi>
          </h2>
          {skips && button(`${forgetUrl}&always`, strings.askAgain)}
        </section>
      ))}
      <p>{entries.length > 0 ? strings.forgetText : strings.forgottenText}</p>
      {entries.length > 0 && button(forgetUrl, strings.forget)}
    </>
  )
}
