// Choices over time. The chart is laid out in percent, so that its text keeps its size on a phone.
import type { VNode } from 'preact'
import { counted, date, number, range } from './format.js'
import type { Step, Unit } from './props.js'

const MOST_LABELS = 12
const MOST_LABELS_ON_A_PHONE = 3
/** A few bars are drawn as wide as this many would be. */
const LEAST_SLOTS = 7

const LABELS: Record<Unit, Intl.DateTimeFormatOptions> = {
  day: { day: 'numeric', month: 'short' },
  week: { day: 'numeric', month: 'short' },
  month: { month: 'short', year: 'numeric' },
  year: { year: 'numeric' },
}

const percent = (fraction: number): string => `${+(100 * fraction).toFixed(3)}%`

/** Whole, round numbers from 0 to at least `highest`. */
function ticksTo(highest: number): number[] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(highest / 5)))
  const gap = power * ([1, 2, 5].find((factor) => 5 * factor * power >= highest) ?? 10)
  return Array.from({ length: Math.ceil(highest / gap) + 1 }, (_, at) => at * gap)
}

function Figures({ steps, unit }: { steps: Step[]; unit: Unit }): VNode {
  return (
    <details>
      <summary>The figures for each {unit}</summary>
      <table class="steps">
        <thead>
          <tr>
            <th scope="col">{unit === 'day' ? 'Day' : 'Days'}</th>
            <th scope="col">Choices</th>
          </tr>
        </thead>
        <tbody>
          {steps.map((step) => (
            <tr>
              <th scope="row">{range(step, 'medium')}</th>
              <td>{number(step.count)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </details>
  )
}

/** At least one step must have a count. */
export function Chart({ steps, unit }: { steps: Step[]; unit: Unit }): VNode {
  const busiest = steps.reduce((best, step) => (step.count > best.count ? step : best))
  const ticks = ticksTo(busiest.count)
  const top = Math.max(...ticks)
  const width = 0.76 / Math.max(steps.length, LEAST_SLOTS)
  const middle = (at: number): number => (at + 0.5) / steps.length
  const every = Math.ceil(steps.length / MOST_LABELS)
  const everyOnAPhone = every * Math.ceil(steps.length / every / MOST_LABELS_ON_A_PHONE)
  return (
    <>
      <p class="note">
        Each bar is one {unit}.
        {steps.length > 1 &&
          ` The highest is ${range(busiest)}, with ${counted(busiest.count, 'choice')}.`}
        {steps.some(({ partial }) => partial) && ` A pale bar covers only part of its ${unit}.`}
      </p>
      <div class="chart" style={`padding-left:${number(top).length + 2}ch`}>
        <svg role="img" aria-label={`A bar chart of the choices in each ${unit}`}>
          {ticks.map((tick) => (
            <>
              <line x2="100%" y1={percent(1 - tick / top)} y2={percent(1 - tick / top)} />
              <text x="-8" y={percent(1 - tick / top)} dy="4" text-anchor="end">
                {number(tick)}
              </text>
            </>
          ))}
          {steps.map((step, at) => (
            <rect
              class={step.partial ? 'partial' : undefined}
              x={percent(middle(at) - width / 2)}
              y={percent(1 - step.count / top)}
              width={percent(width)}
              height={percent(step.count / top)}
            >
              <title>{`${range(step)}: ${number(step.count)}`}</title>
            </rect>
          ))}
          {steps.map(
            ({ from }, at) =>
              at % every === 0 && (
                <text
                  class={at % everyOnAPhone === 0 ? undefined : 'wide'}
                  x={percent(middle(at))}
                  y="100%"
                  dy="20"
                  text-anchor="middle"
                >
                  {date(from, LABELS[unit])}
                </text>
              ),
          )}
        </svg>
      </div>
      <Figures steps={steps} unit={unit} />
    </>
  )
}
