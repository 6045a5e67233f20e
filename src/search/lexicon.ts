// Words that play the same part in the names of organisations everywhere. All are folded.

const words = (list: string): ReadonlySet<string> => new Set(list.trim().split(/\s+/))

/** Articles, prepositions and conjunctions: free to leave out or add, and skipped by initials. */
export const MINOR = words(`
  the of for and at in on to s a an
  der die das des dem den fur fuer und zu zur zum am im
  de du la le les l d et en aux au pour
  del los las el y e da do dos di della delle dello degli dei per para em
  van voor het te i og och for til ved vid v ve w na z u pro za ja ir es si
`)

/** Says what kind of organisation it is. A name may lack one of these and still be the one meant. */
export const GENERIC = words(`
  university universities uni univ universitat universitaet universite universidad universidade
  universita universiteit universitet universitetet universiti universitas universitatea
  universitesi universitetas universitate univerzita univerzitet univerza uniwersytet egyetem
  yliopisto ulikool университет університет πανεπιστημιο جامعه دانشگاه
  college colegio kolej school schule schools ecole escuela escola scuola hochschule hogeschool
  hogskola hogskolan hogskolen institute institut instituto istituto instituut instytut
  academy akademie academia polytechnic centre center centro centrum campus
  library login 大学 大學 学院 學院 대학 학교
`)

/** Marks an IdP as the lesser twin of an organisation's main one. */
export const TWIN = words(`
  test testing tst dev devel development staging stage demo sandbox beta pilot preprod qa uat
  old legacy deprecated obsolete backup alumni alumnae guest guests
  hospital hospitals klinikum universitatsklinikum hopital nemocnice sjukhus ziekenhuis
`)

/** Abbreviations that are no prefix of the word, in both directions. */
export const ABBREVIATIONS: ReadonlyMap<string, string> = new Map([
  ['saint', 'st'],
  ['sankt', 'st'],
  ['st', 'saint'],
  ['mount', 'mt'],
  ['mt', 'mount'],
])
