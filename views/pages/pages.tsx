// The pages other than the picker.
import { h, type VNode } from 'preact'
import { hiddenFields } from '../picker/text.js'
import type { Frame } from '../props.js'

interface ErrorProps {
  frame: Frame
  explanation: string
  /** Leads back to the picker, if another choice may help. */
  retryUrl?: string
  /** Offers a link to try again, for a fault that may pass in a moment. */
  again?: boolean
  code: string
  details: string
}

export function ErrorPage({
  frame,
  explanation,
  retryUrl,
  again,
  code,
  details,
}: ErrorProps): VNode {
  const { strings } = frame
  return (
    <>
      <h1>{strings.errorHeading}</h1>
      <p>{explanation}</p>
      {retryUrl && (
        <p>
          <a class="button" href={retryUrl}>
            {strings.chooseAgain}
          </a>
        </p>
      )}
      {again && <p>{h('a', { class: 'button', href: '' }, strings.tryAgain)}</p>}
      <p>{strings.errorAdvice}</p>
      <section class="details">
        <h2>{strings.forOperator}</h2>
        <p lang="en" dir="ltr">
          <code>{code}</code> {details}
        </p>
      </section>
    </>
  )
}

/** The page's Content-Security-Policy names this by its hash. */
export const SUBMIT_SCRIPT = 'document.forms[0].submit()'

interface ForwardProps {
  frame: Frame
  action: string
  fields: Record<string, string>
}

/** Posts a SAML message on to its destination, as the HTTP-POST binding requires. */
export function ForwardPage({ frame, action, fields }: ForwardProps): VNode {
  const { strings } = frame
  return (
    <>
      <h1>{strings.redirecting}</h1>
      <form method="post" action={action}>
        {hiddenFields(Object.entries(fields))}
        <button type="submit" class="button">
          {strings.continue}
        </button>
      </form>
      <script>{SUBMIT_SCRIPT}</script>
    </>
  )
}

interface ForgetProps {
  title: string
  text?: string
  /** Nothing has been done yet, and a button with the title's text does it. */
  asks?: boolean
}

export function ForgetPage({ title, text, asks }: ForgetProps): VNode {
  return (
    <>
      <h1>{title}</h1>
      {text && <p>{text}</p>}
      {asks && (
        <form method="post">
          <button type="submit" class="button">
            {title}
          </button>
        </form>
      )}
    </>
  )
}

interface StandInProps {
  heading: string
  explanation: string
  received: [name: string, value: string][]
  links: [text: string, url: string][]
}

/** Plays an IdP or a service in the demo. */
export function StandInPage({ heading, explanation, received, links }: StandInProps): VNode {
  return (
    <>
      <h1>
        <bdi>{heading}</bdi>
      </h1>
      <p>{explanation}</p>
      {received.map(([name, value]) => (
        <section key={name} class="details">
          <h2>{name}</h2>
          <pre>{value}</pre>
        </section>
      ))}
      {links.map(([text, url]) => (
        <p key={url}>
          <a href={url}>{text}</a>
        </p>
      ))}
    </>
  )
}
