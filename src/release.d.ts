// esbuild.config.mjs generates this module. It has the few facts that every command and thread needs,
// so that only the server has to load the much larger #embedded.

export const version: string
/** The name of each language in locales/, in that language, by its tag. */
export const languageNames: Record<string, string>
/** The JSON text of locales/en.json. */
export const englishLocale: string
