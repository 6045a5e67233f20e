// Counters in Prometheus's text format. No label comes from a request, so their number is bounded.

import type { SourceStatus } from '../catalog/snapshot/format.js'
import type { Directory } from '../mdq/directory.js'

const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5]

type Sample = [suffixAndLabels: string, value: number]

interface RouteCounts {
  byStatus: Map<number, number>
  /** The last is for what is slower than every bucket. */
  buckets: number[]
  seconds: number
}

const label = (name: string, value: string | number): string =>
  `${name}="${String(value).replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')}"`

function increment<Key>(counts: Map<Key, number>, key: Key): void {
  counts.set(key, (counts.get(key) ?? 0) + 1)
}

/** Writes the metrics of one type. */
const family = (type: string) => (name: string, help: string, samples: Sample[]) => {
  const lines = samples.map(([labels, value]) => `idp_picker_${name}${labels} ${value}\n`)
  return `# HELP idp_picker_${name} ${help}\n# TYPE idp_picker_${name} ${type}\n${lines.join('')}`
}
const [counter, gauge, histograms] = [family('counter'), family('gauge'), family('histogram')]

const by = (name: string, counts: Map<string | number, number>, before = ''): Sample[] =>
  [...counts].map(([value, count]) => [`{${before}${label(name, value)}}`, count])

/** A sample for each source or server that has a value. Names may repeat, so the position is a label too. */
function each<T extends { name: string }>(name: string, all: T[], read: (one: T) => unknown) {
  return all.flatMap((one, at): Sample[] => {
    const labels = `{${label(name, one.name)},${label('position', at + 1)}}`
    return read(one) === undefined ? [] : [[labels, Number(read(one))]]
  })
}

function histogram(route: string, { buckets, seconds }: RouteCounts): Sample[] {
  const labels = label('route', route)
  let count = 0
  const cumulative = buckets.map((inBucket, at): Sample => {
    count += inBucket
    return [`_bucket{${labels},${label('le', BUCKETS[at] ?? '+Inf')}}`, count]
  })
  return [...cumulative, [`_sum{${labels}}`, seconds], [`_count{${labels}}`, count]]
}

export class Metrics {
  private readonly routes = new Map<string, RouteCounts>()
  private readonly choices = new Map<string, number>()
  private readonly refreshes = new Map<string, number>()
  private searches = 0
  private emptySearches = 0

  request(route: string, status: number, seconds: number): void {
    let counts = this.routes.get(route)
    if (!counts) {
      counts = { byStatus: new Map(), buckets: [0, ...BUCKETS].fill(0), seconds: 0 }
      this.routes.set(route, counts)
    }
    increment(counts.byStatus, status)
    const bucket = BUCKETS.findLastIndex((limit) => seconds > limit) + 1
    counts.buckets[bucket] = (counts.buckets[bucket] ?? 0) + 1
    counts.seconds += seconds
  }

  choice(protocol: string): void {
    increment(this.choices, protocol)
  }

  search(found: number): void {
    this.searches++
    if (found === 0) this.emptySearches++
  }

  refresh(outcome: string): void {
    increment(this.refreshes, outcome)
  }

  render(idps: number, sources: SourceStatus[], mdq?: Directory): string {
    const routes = [...this.routes]
    const requests = routes.flatMap(([route, { byStatus }]) =>
      by('status', byStatus, `${label('route', route)},`),
    )
    const durations = routes.flatMap((route) => histogram(...route))
    const up = each('source', sources, ({ updatedAt, error }) => Boolean(updatedAt && !error))
    const times = (field: 'updatedAt' | 'validUntil'): Sample[] =>
      each('source', sources, ({ [field]: time }) => time && Math.floor(time / 1000))
    const answering = each('server', mdq?.statuses ?? [], ({ error }) => !error)
    return [
      counter('requests_total', 'Requests answered.', requests),
      histograms('request_duration_seconds', 'Time to answer.', durations),
      counter('choices_total', 'Visitors sent on with an IdP.', by('flow', this.choices)),
      counter('searches_total', 'Searches.', [['', this.searches]]),
      counter('empty_searches_total', 'Searches that found nothing.', [['', this.emptySearches]]),
      counter('refreshes_total', 'Refreshes of a source.', by('outcome', this.refreshes)),
      gauge('idps', 'IdPs on offer.', [['', idps]]),
      gauge('source_up', '1 if the last refresh succeeded.', up),
      gauge('source_updated_seconds', 'When it was last read.', times('updatedAt')),
      gauge('source_valid_until_seconds', 'When it expires.', times('validUntil')),
      mdq && gauge('mdq_up', '0 if its last answer was of no use.', answering),
      mdq && counter('mdq_lookups_total', 'Look-ups of a service.', by('outcome', mdq.outcomes)),
      mdq && gauge('mdq_services', 'Services in the cache.', [['', mdq.size]]),
    ].join('')
  }
}
