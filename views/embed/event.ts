/**
 * The `detail` of the event `idp-choice`. Cancel the event to start the login yourself.
 *
 * @example
 * import { type ChoiceDetail, defineElements } from 'idp-picker/embed'
 *
 * defineElements('https://picker.example.org/')
 * document.body.innerHTML = '<idp-picker login="/login"></idp-picker>'
 * document.addEventListener('idp-choice', (event) => {
 *   event.preventDefault()
 *   const choice: ChoiceDetail = event.detail
 *   console.log(choice.entityID) // Prints: https://idp.marlow.example/idp
 * })
 */
export interface ChoiceDetail {
  entityID: string
  name: string
  /** Where the browser goes unless the event is cancelled. Absent if the element has no `login`. */
  url?: string
}
