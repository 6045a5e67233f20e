// Links that narrow a long list to a country, a first letter or a tag. They need no script.
import type { VNode } from 'preact'

export interface FacetGroup {
  facet: string
  heading: string
  links: { label: string; count: number; url: string; current: boolean }[]
  /** The link that clears this facet. It is set only if the facet narrows the list. */
  allUrl?: string
}

/**
 * Shows the groups of links. At most one of countries and letters is open, to keep the list in
 * sight.
 */
export function Facets({
  groups,
  all,
  isOpen,
}: {
  groups: FacetGroup[]
  all: string
  isOpen: boolean
}): VNode {
  const next = groups.findLast(({ allUrl, facet }) => facet !== 'tag' && !allUrl)
  return (
    <nav class="facets">
      {groups.map((group) => (
        <details class={group.facet} open={group.facet === 'tag' || (isOpen && group === next)}>
          <summary>
            {group.heading} <bdi>{group.links.find(({ current }) => current)?.label}</bdi>
          </summary>
          <p>
            {group.allUrl && (
              <a class="all" href={group.allUrl}>
                {all}
              </a>
            )}
            {group.links.map(({ label, count, url, current }) => (
              <a href={url} aria-current={current || undefined}>
                <bdi>{label}</bdi> <small>{count}</small>
              </a>
            ))}
          </p>
        </details>
      ))}
    </nav>
  )
}
