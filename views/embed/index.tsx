// idp-picker/embed: the elements <idp-picker> and <idp-button>. See docs/embedding.md.
import { render } from 'preact'
import { guardGesture } from '../picker/gesture.js'
import { watchLogos } from '../picker/logo.js'
import type { ChoiceDetail } from './event.js'
import { onRememberChange } from './peers.js'
import { Embedded } from './views.js'

export type { ChoiceDetail }

/** The build puts the elements' stylesheet here. */
declare const EMBED_STYLES: string

declare global {
  interface HTMLElementTagNameMap {
    'idp-picker': HTMLElement
    'idp-button': HTMLElement
  }
  interface GlobalEventHandlersEventMap {
    'idp-choice': CustomEvent<ChoiceDetail>
  }
}

/**
 * Defines both elements. `server` is the picker's URL, with its base path. Call it in a browser.
 *
 * @example
 * import { defineElements } from 'idp-picker/embed'
 *
 * defineElements('https://picker.example.org/')
 * document.body.append(document.createElement('idp-picker'))
 * document.addEventListener('idp-choice', (event) => {
 *   event.preventDefault()
 *   console.log(event.detail.name) // Prints: University of Marlow
 * })
 */
export function defineElements(server: string): void {
  const base = `${new URL(server.replace(/\/?$/, '/'), document.baseURI)}`
  // A Content-Security-Policy blocks <style> and a <link> to the picker, but not this.
  const sheet = new CSSStyleSheet()
  // Many pages set rem to 10px, so the elements have a unit of their own.
  sheet.replaceSync(EMBED_STYLES.replace(/(-?[\d.]{1,8})rem\b/g, 'calc($1*var(--rem))'))
  for (const tag of ['idp-picker', 'idp-button']) {
    if (customElements.get(tag)) continue
    customElements.define(
      tag,
      class extends HTMLElement {
        static observedAttributes = ['service', 'trust-profile', 'lang', 'login', 'param']
        private readonly root = this.attachShadow({ mode: 'open' })
        private isStarted = false

        constructor() {
          super()
          this.root.adoptedStyleSheets = [sheet]
          watchLogos(this.root)
          this.root.addEventListener('change', onRememberChange)
          // A choice closes the dialog or reorders the rows, and so uncovers something else.
          this.root.addEventListener('click', (event) => {
            if ((event.target as Element).closest('.idp')) guardGesture(event as MouseEvent)
          })
        }

        connectedCallback(): void {
          this.isStarted = true
          this.attributeChangedCallback()
        }

        disconnectedCallback(): void {
          this.isStarted = false
          render(null, this.root)
        }

        /** It starts afresh, so that nothing of one service's offer is shown for another. */
        attributeChangedCallback(): void {
          if (this.isStarted) render(<Embedded key={{}} server={base} element={this} />, this.root)
        }
      },
    )
  }
}
