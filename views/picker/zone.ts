/** The browser's time zone, such as Europe/Zurich. The server guesses the visitor's country from it. */
export const timeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone

/** Whether the time zone can name a country. UTC and Etc/GMT+1 cannot. */
export const zoneHasCountry = (): boolean => /^(?!Etc)\w+\//.test(timeZone())
