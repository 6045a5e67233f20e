// The page that `stats --html` writes. It is one file, with no script and no request.
import type { VNode } from 'preact'
import { Chart } from './chart.js'
import { change, counted, date, number, range } from './format.js'
import type { ReportProps } from './props.js'
import { STYLE } from './style.js'
import { Name, Top, Unchosen, Ways } from './tables.js'

function Comparison({ earlier }: ReportProps): VNode {
  return (
    <p class="note" id="comparison">
      {earlier
        ? `Changes are against the equally long period before, ${range(earlier)}, which had ${counted(earlier.total, 'choice')}.`
        : 'There are no counts for the equally long period before, so no changes are shown.'}
      {earlier && earlier.firstCounted > earlier.from && (
        <strong>
          {` Its counts begin only on ${date(earlier.firstCounted)}, so growth may be overstated.`}
        </strong>
      )}
    </p>
  )
}

function Totals({ total, earlier, idps, services, service }: ReportProps): VNode {
  const isShort = earlier && earlier.firstCounted > earlier.from
  const figures = {
    Choices: number(total),
    [isShort ? 'Change, against fewer days' : 'Change']: earlier && change(total, earlier.total),
    'Identity providers chosen': number(idps.size),
    Services: service ? undefined : number(services.size),
  }
  return (
    <dl>
      {Object.entries(figures).map(
        ([label, figure]) =>
          figure && (
            <div>
              <dt>{label}</dt>
              <dd>{figure}</dd>
            </div>
          ),
      )}
    </dl>
  )
}

function Counts(props: ReportProps): VNode {
  const compared = props.earlier !== undefined
  return (
    <>
      <Totals {...props} />
      <Comparison {...props} />
      <section id="time">
        <h2>Choices over time</h2>
        <Chart steps={props.steps} unit={props.unit} />
      </section>
      <div class="tables">
        <section id="idps">
          <h2>Top identity providers</h2>
          <Top subject="Identity provider" ranking={props.idps} compared={compared} />
        </section>
        {!props.service && (
          <section id="services">
            <h2>Top services</h2>
            <Top subject="Service" ranking={props.services} compared={compared} />
          </section>
        )}
        <section id="ways">
          <h2>How people chose</h2>
          <Ways ways={props.ways} total={props.total} />
        </section>
        {props.offered > 0 && (
          <section id="unchosen">
            <h2>Identity providers that nobody chose</h2>
            <Unchosen unchosen={props.unchosen} offered={props.offered} />
          </section>
        )}
      </div>
    </>
  )
}

export function Report(props: ReportProps): VNode {
  const { title, period, service, total, earlier } = props
  const heading = 'Where people chose to log in'
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{`${title || heading}, ${range(period)}`}</title>
        {/* An empty icon saves the request for /favicon.ico. */}
        <link rel="icon" href="data:," />
        <style dangerouslySetInnerHTML={{ __html: STYLE }} />
      </head>
      <body>
        <header>
          {title && (
            <p class="brand">
              <bdi>{title}</bdi>
            </p>
          )}
          <h1>{heading}</h1>
          <p class="period">
            {range(period)}
            {service && [', for ', <Name {...service} />]}
          </p>
        </header>
        <main>
          {total > 0 ? (
            <Counts {...props} />
          ) : (
            <p class="empty">
              No choices were counted in this period.
              {earlier && ` The equally long period before had ${number(earlier.total)}.`}
            </p>
          )}
        </main>
        <footer class="note">
          These are choices, not completed logins. A choice is counted when a visitor is sent on
          with an identity provider, and one person may make many. Days are in UTC.
        </footer>
      </body>
    </html>
  )
}
