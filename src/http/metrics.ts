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

function family(name: string, type: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value]) => `idp_picker_${name}${labels} ${value}\n`)
  return `# HELP idp_picker_${name} ${help}\n# TYPE idp_picker_${name} ${type}\n${lines.join('')}`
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
    const by = (name: string, counts: Map<string, number>): Sample[] =>
      [...counts].map(([value, count]) => [`{${label(name, value)}}`, count])
    const bySource = (value: (source: SourceStatus) => number | undefined): Sample[] =>
      sources.flatMap((source, at): Sample[] => {
        const number = value(source)
        const labels = `{${label('source', source.name)},${label('position', at + 1)}}`
        return number === undefined ? [] : [[labels, number]]
      })
    const requests = routes.flatMap(([route, { byStatus }]) =>
      [...byStatus].map(
        ([status, count]): Sample => [
          `{${label('route', route)},${label('status', status)}}`,
          count,
        ],
      ),
    )
    const seconds = (time?: number): number | undefined => time && Math.floor(time / 1000)
    const families: Parameters<typeof family>[] = [
      ['requests_total', 'counter', 'Requests answered.', requests],
      [
        'request_duration_seconds',
        'histogram',
        'Time to answer.',
        routes.flatMap((route) => histogram(...route)),
      ],
      ['choices_total', 'counter', 'Visitors sent on with an IdP.', by('flow', this.choices)],
      ['searches_total', 'counter', 'Searches.', [['', this.searches]]],
      [
        'empty_searches_total',
        'counter',
        'Searches that found nothing.',
        [['', this.emptySearches]],
      ],
      ['refreshes_total', 'counter', 'Refreshes of a source.', by('outcome', this.refreshes)],
      ['idps', 'gauge', 'IdPs on offer.', [['', idps]]],
      [
        'source_up',
        'gauge',
        '1 if the last refresh succeeded.',
        bySource((s) => Number(Boolean(s.updatedAt && !s.error))),
      ],
      [
        'source_updated_seconds',
        'gauge',
        'When it was last read.',
        bySource((s) => seconds(s.updatedAt)),
      ],
      [
        'source_valid_until_seconds',
        'gauge',
        'When it expires.',
        bySource((s) => seconds(s.validUntil)),
      ],
    ]
    if (mdq) {
      const up = mdq.statuses.map(
        ({ name, error }, at): Sample => [
          `{${label('server', name)},${label('position', at + 1)}}`,
          Number(!error),
        ],
      )
      families.push(
        ['mdq_up', 'gauge', '0 if its last answer was of no use.', up],
        ['mdq_lookups_total', 'counter', 'Look-ups of a service.', by('outcome', mdq.outcomes)],
        ['mdq_services', 'gauge', 'Services in the cache.', [['', mdq.size]]],
      )
    }
    return families.map((one) => family(...one)).join('')
  }
}
