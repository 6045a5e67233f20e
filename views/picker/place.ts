/**
 * Whether this code runs in the elements, where the form is never submitted and the server renders nothing.
 * The build sets it for their scripts, so that neither they nor the page's script carry the other's code.
 */
export const IN_ELEMENTS: boolean = false
