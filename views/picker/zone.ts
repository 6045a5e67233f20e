/** The browser's time zone, such as Europe/Zurich. The server guesses the visitor's country from it. */
export const timeZone = (): string => Intl.DateTimeFormat().resolvedOptions().timeZone
