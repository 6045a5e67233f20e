export const HELP = `idp-picker: a SAML IdP discovery service

Usage
  idp-picker serve [SOURCE...]             Serve the picker; with no source, a demo
  idp-picker check SOURCE...               Read the sources and report on them
  idp-picker find TEXT [SOURCE...]         Say why an IdP is or is not on offer
  idp-picker build [SOURCE...] --out FILE  Write a snapshot
  idp-picker stats                         Report which IdPs were chosen for which services
  idp-picker stats import FILE...          Add counts from CSV (day,service,idp,count) or SWITCHwayf's log
  idp-picker fingerprint CERT              Print a certificate's fingerprints
  idp-picker init [DIR]                    Write a project for Cloudflare Workers
  idp-picker init --node [DIR]             Write settings, a systemd unit and web server set-ups
  idp-picker init --container [DIR]        Write settings, a Dockerfile and a compose.yaml
  idp-picker upgrade [DIR]                 Put this release into a Workers or container project

A SOURCE is a file, a folder or a URL: SimpleSAMLphp PHP, SAML XML, a JSON feed or a snapshot.

Flags of serve, check, find and build
  --config FILE          The settings (default: idp-picker.toml, if it exists)
  --sp ENTITYID          The service that /login signs on to
  --key PEM              That service's private key, for IdPs that need signed requests
  --trust-origin ORIGIN  An origin that visitors may be sent back to; repeatable
  --cert PEM             XML must be signed with this certificate; repeatable
  --ror DUMP             Also search the names in ROR's data dump, a file or a URL
  --now ISO-DATE         Judge expiry at this time
  --offline              Make no outbound request, and show no remote logo
  --host HOST            Listen on this address (default: 127.0.0.1)
  --port PORT            Listen on this port (default: 8787)

Flags of check
  --json                 Print entities, problems and summary as JSON
  --strict               Exit with 1 on any warning

Flags of find
  --sp ENTITYID          The service whose list is meant
  --json                 Print the matches as JSON

Flags of build
  --out FILE             Write the snapshot as one file
  --assets DIR           Write it, and the settings, as a Worker's static assets
  --kv FILE              Write it as a file for \`wrangler kv bulk put\`
  --bundle FILE          With --assets: write both as one file for the Worker to import
  --bundle-limit MB      Keep the Worker under this size, gzipped (default: Cloudflare's 64 MiB)

Flags of stats, beside --config, --offline and --now
  --store FILE|URL       The counts: SQLite, postgres:// or a .sql dump (default: usage.store)
  --by WHAT              idp, service, day, month, route or how; repeatable, or with commas
  --from DAY             The first day, as 2027-01-31 (default: the last 30 days)
  --until DAY            The last day
  --sp ENTITYID          Only the choices for this service
  --json, --csv          Print the rows as JSON, or for a spreadsheet
  --html FILE            Write a report with charts, as one page
  --searches             List what people searched for and did not find

Examples
  idp-picker serve saml20-idp-remote.php saml20-sp-remote.php --sp https://sp.example.org/sp
  idp-picker serve https://federation.example/metadata.xml --cert signer.pem
  idp-picker serve idps.json --trust-origin https://sp.example.org
  idp-picker check /var/simplesamlphp/metadata --strict
  idp-picker find "marlow college" --sp https://sp.example.org/sp
  idp-picker build metadata.xml --cert signer.pem --out federation.snapshot
  idp-picker stats --by month,idp --from 2026-01-01 --csv

Exit status: 0; 1 if a source, the ROR dump, the store or an import is unusable;
2 for a wrong call or wrong settings.`
