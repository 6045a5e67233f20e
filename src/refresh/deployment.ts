// What `build --assets` writes for a Worker, beside the catalog.
import type { SourceSpec } from './source.js'

/** The settings, as JSON. Local sources in it name assets, and keys are left out. */
export const SETTINGS_KEY = 'settings.json'

/** A source's last good data, from which the Worker's cron trigger goes on. */
export const sourceKey = ({ id }: SourceSpec): string => `source-${id}`
