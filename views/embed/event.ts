/** The `detail` of the event `idp-choice`. */
export interface ChoiceDetail {
  entityID: string
  name: string
  /** Where the browser goes unless the event is cancelled. Absent if the element has no `login`. */
  url?: string
}
