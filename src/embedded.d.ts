// esbuild.config.mjs generates this module, so that neither runtime needs files to serve pages.

/**
 * The JSON text of each file in locales/, by language tag. Each is deflated with the English one as the
 * dictionary, and in base64, because a Worker reads all of its code at start-up and needs few languages.
 */
export const locales: Record<string, string>
/** The bundled views/browser/script.tsx, for a first visit and for a return visit. */
export const script: string
export const returnScript: string
/** Where searches are counted: what is added to `script`, and what is served as /embed.js. */
export const searchesScript: string
export const embedWithSearches: string
/** What the picker page needs of static/*.css, minified, and what only other pages do. */
export const stylesheet: string
export const furtherStyles: string
/** The scripts of the custom elements, by their versioned file names. The current one is first. */
export const embeds: Record<string, string>
/** The bundled views/switchwayf/script.ts. It expects PICKER in its scope. */
export const wayfScript: string
