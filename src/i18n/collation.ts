import { memoize } from '../base/data.js'

/** Orders names as readers of a language expect. It is cached, so the language must be one that is on offer. */
export const collatorFor = memoize((language: string) => new Intl.Collator([language, 'en']))
