// Every code that a Problem or a Refusal can have. docs/errors.md explains each, and a test holds
// the two lists equal. A code keeps its meaning for good.

// biome-ignore format: one paragraph for each section of docs/errors.md
export const CODES = [
  // Requests
  'no-entity-id', 'no-return', 'no-shire', 'no-choice', 'no-consumer', 'bad-return', 'bad-shire',
  'bad-consumer', 'bad-target', 'bad-policy', 'bad-saml-request', 'bad-signature',
  'unverified-request', 'signing-key-missing', 'unknown-service', 'mdq-unavailable',
  'service-expired', 'idp-expired', 'idp-not-offered', 'cross-site', 'bad-form', 'bad-method',
  'bad-callback', 'not-found', 'rate-limit', 'no-catalog', 'internal',
  // The command and the settings
  'usage', 'bad-setting', 'bad-key', 'bad-certificate', 'cannot-listen', 'exists', 'unreadable',
  'unwritable', 'no-effect', 'no-service', 'no-public-url', 'no-endpoints', 'nothing-offered',
  'needs-restart', 'bundle-too-large', 'filter-empty', 'never-offered', 'unknown-idp', 'profile-never-matches',
  // Usage counts
  'usage-unreachable', 'usage-locked', 'usage-full', 'usage-damaged', 'usage-newer', 'bad-import',
  'limit-import', 'import-overlap', 'import-old',
  // Fetching and trusting a source
  'unreachable', 'http-status', 'timeout', 'truncated', 'bad-redirect', 'offline',
  'needs-certificate', 'needs-https', 'signature-missing', 'signature-untrusted',
  'signature-mismatch', 'signature-malformed', 'mdq-wrong-entity', 'source-expired',
  'wrong-issuer', 'source-older', 'source-shrunk', 'unverified', 'sha1',
  // Reading a file
  'unknown-format', 'not-metadata', 'html-page', 'no-entities', 'no-usable-entities', 'encoding',
  'gzip', 'zip', 'xml-syntax', 'json-syntax', 'php-syntax', 'xml-truncated', 'xml-doctype',
  'bad-date', 'no-open-tag', 'php-unsupported', 'php-error', 'php-exit', 'php-include',
  'snapshot-damaged', 'snapshot-newer', 'ror-format', 'ror-schema', 'ror-empty', 'limit-source',
  'limit-record', 'limit-nesting', 'limit-entities', 'limit-steps', 'limit-memory', 'limit-ror',
  'limit-logo', 'limit-search-text', 'limit-request', 'limit-saml-request',
  // Warnings about entities
  'bad-entity', 'php-missing', 'duplicate-entity', 'copies-differ', 'copy-expires', 'expired',
  'no-endpoint', 'wrong-protocol', 'bad-endpoint', 'bad-ip-hint', 'bad-option', 'bad-profile',
  'bad-algorithm', 'bad-logo', 'relative-icon', 'passed-over', 'not-acted-on', 'many-warnings',
  'certificate-expired', 'missing-file', 'bad-fingerprint', 'fingerprint-mismatch', 'bad-sharedkey',
  'weak-encryption', 'incomplete-organization', 'no-names', 'entityid-differs',
] as const

export type Code = (typeof CODES)[number]
