// The URL parameters that are the picker's own, whatever the protocol.
import { FACETS } from '../catalog/query/browse.js'

/** The parameters that say what is in view. With any of them, the visitor wants to see the page. */
export const VIEW_PARAMS: string[] = ['q', 'page', ...FACETS]

/** These concern the remembered choices on one page, and are no part of the request. */
export const MEMORY_PARAMS = ['remember', 'always', 'changed']

/** SimpleSAMLphp sends `IDPList[0]=`; `IDPList[]=` and a repeated `IDPList=` work too. */
export const isIdpList = (name: string): boolean => /^IDPList(\[\d*\])?$/.test(name)

const OURS = new Set([
  ...VIEW_PARAMS,
  ...MEMORY_PARAMS,
  ...['lang', 'language', 'tz', 'flow', 'forceAuthn', 'ForceAuthn'],
  ...['hints', 'idphint', 'aarc_idp_hint', 'domain_hint', 'whr', 'login_hint'],
  ...['IdPentityID', 'idpentityid', 'trustProfile', 'trustprofile', 'RequesterID'],
])

/** /oidc hands every other parameter back to the application, so a new one of ours must be added here. */
export const isPickerParam = (name: string): boolean =>
  OURS.has(name) || name.startsWith('idp_') || isIdpList(name)
