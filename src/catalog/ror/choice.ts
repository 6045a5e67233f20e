// Chooses an IdP's organisation among those that ROR lists for its domains. A wrong choice would
// pass one organisation off as another, so in doubt none is chosen. docs/ror.md gives the rules.
import type { Agreement } from './agreement.js'
import type { RorOrganisation } from './organisation.js'

export interface Candidate extends Agreement {
  position: number
  organisation: RorOrganisation
  /** The length of its longest domain or site that encloses a host of the IdP; 0 if none does. */
  hold: number
  /** That domain is among ROR's `domains`, and not just a website. */
  stated: boolean
  /** That domain is the IdP's, with no name of a tenant or a department before it. */
  direct: boolean
  /** The organisation's website is only a page or a subdomain, so the domain may be another's. */
  lodges: boolean
  /** Its website is some page under the IdP's domain. */
  inside: boolean
}

export interface Choice {
  /** The organisations that hold the IdP's domain. */
  holders: number[]
  position?: number
  /**
   * The names confirm the choice. If not, it is used only if the organisation holds no other IdP's
   * domain.
   */
  named?: boolean
}

type Merit = (one: Candidate) => number | boolean

/** Thresholds of `likeness`: half of the words in common, and three of four. */
const CLOSE = 0.5
const VERY_CLOSE = 0.75

const isActive: Merit = ({ organisation }) => !organisation.inactive
const isStated: Merit = ({ stated }) => stated

/**
 * Keeps the candidates that do best on each merit in turn, and last prefers a parent to its child.
 * Returns undefined unless exactly one is left.
 */
function best(candidates: Candidate[], merits: Merit[]): Candidate | undefined {
  let left = candidates
  const isNoChild: Merit = ({ organisation }) =>
    !left.some((other) => organisation.parents.includes(other.organisation.id))
  for (const merit of [...merits, isNoChild]) {
    const most = Math.max(...left.map((one) => Number(merit(one))))
    left = left.filter((one) => Number(merit(one)) === most)
  }
  return left.length === 1 ? left[0] : undefined
}

/**
 * Whether the organisation is a unit of another, such as a laboratory. A unit often gives its
 * parent's domain as its own, so its domain alone proves little.
 */
function isPart({ organisation }: Candidate): boolean {
  return organisation.parents.length > 0 && !organisation.teaches
}

function isCredible(one: Candidate): boolean {
  const { abbreviated, direct, related, stated, hold, likeness, inside, organisation } = one
  if (hold === 0) {
    return (
      inside && !isPart(one) && (abbreviated || (likeness >= VERY_CLOSE && !!organisation.teaches))
    )
  }
  if (abbreviated || likeness >= VERY_CLOSE) return true
  if (isPart(one)) return stated && direct && related && !one.lodges
  if (one.lodges) return likeness > CLOSE
  return direct || related
}

export function chooseCandidate(candidates: Candidate[]): Choice {
  const closest = Math.max(1, ...candidates.map(({ hold }) => hold))
  const holding = candidates.filter(({ hold, direct }) => hold === closest || direct)
  const holds = holding.length > 0 ? holding : candidates.filter(({ inside }) => inside)
  const holders = holds.map(({ position }) => position)
  const possible = candidates.filter(({ conflict }) => !conflict)

  const namesakes = possible.filter(({ same }) => same)
  if (namesakes.length > 0) {
    const found = best(namesakes, [isActive, (one) => one.likeness, (one) => one.hold, isStated])
    return { holders, position: found?.position, named: true }
  }

  const credible = holds.filter((one) => !one.conflict && isCredible(one))
  const holder = best(credible, [
    (one) => one.related,
    (one) => one.explained,
    isActive,
    isStated,
    (one) => one.likeness > CLOSE,
  ])
  if (!holder) return { holders }
  const { position, explained, related, likeness, hold } = holder
  if (explained && related && hold > 0) return { holders, position, named: true }
  const hasRival = possible.some((other) => other.likeness > Math.max(likeness, CLOSE))
  return { holders, position: hasRival ? undefined : position }
}
