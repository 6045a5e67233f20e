// The weights from which a result's score is summed. `npm run fit` tunes them on half of the
// organisations in the labelled queries, and docs/performance.md reports on the other half.
// Thresholds and limits also affect the order. They are constants in the files that use them.

export const WEIGHTS = {
  // What a word of the query is worth, beside its rarity (about 1 to 9).
  /** "of", "de", "für": people add and drop them freely. */
  minorWord: 0.25,
  /** "University" is common, but still tells a university from the college in the same town. */
  kindWord: 1.3,
  /** A word that no name has cannot be found anywhere, so it should not drown the others. */
  unknownWord: 3,
  /** How much of its own rarity a word keeps when its translations are common. */
  rareForm: 0.15,

  // How well a word of the index matches a word of the query, from 0 to 1. An exact match is 1.
  /** The last word of a query is often unfinished. */
  beginning: 0.7,
  /** An earlier word was followed by a space, so it is less likely to be a mere beginning. */
  earlyBeginning: 0.61,
  typo: 0.7,
  /** A typo is less likely if the typed word is also the beginning of some rare word. */
  possibleTypo: 0.45,
  /** The typed word is in the index, but may be a typo for another: Hebei for Hubei. */
  doubtfulTypo: 0.3,
  /** "Universität" for "university", "Wien" for "Vienna". */
  translation: 0.85,
  /** "Hochschule" for "university". */
  related: 0.4,
  /** "Fachhochschule" for "university of applied sciences". */
  phrase: 0.8,
  /** Scaled by the letter triples in common: "Milano" for "Milan". */
  similar: 0.77,
  /** Scaled by the share of the word: "ford" in "Oxford". It must stay below a beginning. */
  inside: 0.55,
  /** A piece of a word that was typed as one: "northwestern". */
  piece: 0.85,
  /** Words typed apart that the name has as one, or a word spelled without its umlauts. */
  respelled: 0.95,
  /** The query's words spell out an acronym or a domain's label of five letters or more. */
  shortForm: 0.68,
  /** Subtracted for each letter fewer than five, as a shorter form more often fits by chance. */
  shortFormLetter: 0.11,
  /** Subtracted for each word that the short form skips, or takes more than the initial of. */
  shortFormLiberty: 0.08,

  // How far each kind of entry is trusted. A word of the organisation's own name is 1.
  alias: 0.87,
  part: 0.7,
  keyword: 0.85,
  initials: 0.85,
  looseInitials: 0.75,
  domain: 0.92,
  looseDomain: 0.7,
  place: 0.8,
  /** For a word that is found in another of the document's texts than the rest of the query. */
  elsewhere: 0.85,

  // The parts of the final score. The share of the query that the document matches has weight 1.
  /** The share of the name that the query accounts for. */
  covered: 0.3,
  /** The product of both shares, which is high only if query and name cover each other. */
  mutual: 0.1,
  /** Nothing in the query is missing from the document. */
  complete: 0.1,
  /** The query has every word of the name but its minor ones, in any order. */
  wholeName: 0.1,
  /** The query is the start of the name, word for word, and its last word is unfinished. */
  beingTyped: 0.1,
  /** The same with a finished last word, after which the visitor may have no more to type. */
  startsName: 0.03,
  /** The share of neighbouring words that are neighbours in the name too. */
  inOrder: 0.03,
  /** A test, guest or hospital IdP comes after the organisation's main one. */
  twin: 0.04,
  /** Most visitors belong to a university. */
  university: 0.04,
  /** The most that fuse.js adds to a close result; see resemblance.ts. */
  resemblance: 0.1,
}
