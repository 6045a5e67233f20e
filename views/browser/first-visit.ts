// On a first visit nothing is remembered, and no click moves anything without loading a page. The build
// puts this module in place of the three that only a return visit needs.

export const useRemembered = (): [never[]] => [[]]
export const guardButtons = undefined
export const returning = undefined
