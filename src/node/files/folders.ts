// Which files a folder stands for, and what is passed over.
import { readdirSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { type Problem, toProblem } from '../../base/errors.js'
import { fileError, isFolder, realFile } from './disk.js'
import { besideLists, USUAL_LIST } from './switchwayf.js'

const METADATA = /\.(php|xml|json|gz|snapshot)$/i
export const PROVIDER_FILE = /\.provider$/
const PHP = /\.php(\.gz)?$/i
const SET_FILE = /^(saml20|shib13)-(idp|sp)-remote\.php$/
const SET_FOLDER = /^(?:saml20|shib13)-(idp|sp)-remote\.d$/
const PREFIXED_SET_FILE = /(saml20|shib13)-(idp|sp)-remote\.php$/
/** SimpleSAMLphp's other sets, which hold nothing for a picker. */
const OTHER_SET = /^((saml20|shib13)-(idp|sp)-hosted|(adfs|wsfed|attributeauthority)-[a-z-]+)\.php$/
const WAY_BACK = 'to read it, list it as a source of its own'

export interface FolderContent {
  /** Relative to the folder. The earlier wins. */
  files: { path: string; role?: 'idp' | 'sp' }[]
  /** The folders within it that were looked into. */
  folders: string[]
  /** What was passed over although it may hold metadata. */
  problems: Problem[]
  /** The rest of what was passed over. */
  others: string[]
}

const isSet = (name: string): boolean => SET_FILE.test(name) || SET_FOLDER.test(name)

function namesIn(folder: string, onError?: (error: unknown) => void): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .sort()
  } catch (error) {
    onError?.(error)
    return []
  }
}

function passOver({ problems }: FolderContent, source: string, reason: string): void {
  const message = `it is passed over, as ${reason}`
  problems.push({ severity: 'warning', code: 'passed-over', message, source })
}

function addFile(
  listing: FolderContent,
  folder: string,
  file: FolderContent['files'][number],
): void {
  const path = join(folder, file.path)
  if (realFile(path)) listing.files.push(file)
  else
    passOver(listing, path, 'it is not a file, or is a link that leads nowhere; mend or remove it')
}

/** As in SimpleSAMLphp: PHP and XML, for the role in the folder's name, and the later file wins. */
function addSetFolder(listing: FolderContent, folder: string, setName: string): void {
  const inner = join(folder, setName)
  const role = SET_FOLDER.exec(setName)?.[1] === 'sp' ? 'sp' : 'idp'
  const onError = (error: unknown): void => {
    listing.problems.push({ ...toProblem(fileError(error, 'read', inner)), severity: 'warning' })
  }
  listing.folders.push(inner)
  for (const name of namesIn(inner, onError).reverse()) {
    const path = join(inner, name)
    if (/\.(php|xml)$/.test(name)) addFile(listing, folder, { path: join(setName, name), role })
    else if (METADATA.test(name) || isFolder(path)) {
      passOver(listing, path, `only .php and .xml files count in ${setName}; ${WAY_BACK}`)
    } else listing.others.push(path)
  }
}

/** mod_auth_openidc's folder. Its other files hold secrets, so none of them is ever opened. */
function addProviders(listing: FolderContent, folder: string, names: string[]): FolderContent {
  for (const name of names) {
    const path = join(folder, name)
    if (PROVIDER_FILE.test(name)) addFile(listing, folder, { path: name })
    else if (METADATA.test(name) || SET_FOLDER.test(name))
      passOver(listing, path, `only .provider files count in a folder that has one; ${WAY_BACK}`)
    else listing.others.push(path)
  }
  return listing
}

/** Lists nothing if `folder` is no folder. */
export function listFolder(folder: string): FolderContent {
  const listing: FolderContent = { files: [], folders: [], problems: [], others: [] }
  const names = namesIn(folder)
  if (names.some((name) => PROVIDER_FILE.test(name))) return addProviders(listing, folder, names)
  if (SET_FOLDER.test(basename(resolve(folder)))) names.reverse()
  const hasPrefixed = names.some((name) => PREFIXED_SET_FILE.test(name))
  const wanted = names.some(isSet) ? SET_FILE : hasPrefixed ? PREFIXED_SET_FILE : PHP
  const phpFiles = names.filter((name) => PHP.test(name))
  const withLists = wanted === PHP ? besideLists(folder, phpFiles) : undefined
  const isWanted = (name: string): boolean =>
    withLists?.includes(name) ?? (wanted.test(name) || USUAL_LIST.test(name))
  for (const name of names.filter((one) => !SET_FOLDER.test(one))) {
    const path = join(folder, name)
    const isUnwanted = PHP.test(name) && !isWanted(name)
    if (isFolder(path) && namesIn(path).some(isSet)) {
      passOver(listing, path, `it is a folder within a folder; ${WAY_BACK}`)
    } else if (!METADATA.test(name) || (isUnwanted && OTHER_SET.test(name))) {
      listing.others.push(path)
    } else if (isUnwanted && withLists) {
      if (name.startsWith('config.')) listing.others.push(path)
      else passOver(listing, path, `it is not one of SWITCHwayf's lists of IdPs; ${WAY_BACK}`)
    } else if (isUnwanted) {
      const reason = "only SimpleSAMLphp's own names, such as saml20-idp-remote.php, count here"
      passOver(
        listing,
        path,
        `${reason}; unless one of those includes it, list it as a source of its own`,
      )
    } else addFile(listing, folder, { path: name })
  }
  for (const name of names.filter((one) => SET_FOLDER.test(one)))
    addSetFolder(listing, folder, name)
  return listing
}
