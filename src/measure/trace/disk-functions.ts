// What a call of each function of `fs` and `module` depends on. A test fails when Node has one that is not named here.
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { foldersAbove, isInstalled } from '../../platform/support/files'
import { absolutePath, identityOf, RANDOM_END, type PathLog } from './path-log'

type Options = { recursive?: boolean; force?: boolean; cwd?: unknown; flag?: unknown } | undefined
export type CallListener = (log: PathLog, ...args: unknown[]) => void

const each = (names: string, listener: CallListener): Record<string, CallListener> =>
  Object.fromEntries(names.split(' ').map(name => [name, listener]))

const WRITE_ONLY = 1
const CREATE = /[wa]/

/** The names stand for their `Sync` forms and those in `fs.promises` too. */
export const FS_FUNCTIONS: Record<string, CallListener> = {
  ...each('readFile openAsBlob', (log, path) => log.note('read', path)),
  ...each('exists readlink realpath statfs watch watchFile', (log, path) => log.note('probed', path)),
  ...each('access stat lstat', (log, path) => log.note('examined', path)),
  ...each('readdir opendir', (log, path, options) =>
    log.note((options as Options)?.recursive ? 'searched' : 'listed', path),
  ),
  ...each('mkdtemp mkdtempDisposable', (log, prefix) => log.writes(String(prefix) + RANDOM_END)),
  ...each('chmod lchmod chown lchown utimes lutimes truncate unlink rmdir', (log, path) => log.needs(path)),
  // Linking or renaming counts as reading, since the file can then be read under a name outside the repository.
  ...each('copyFile link rename', (log, from, to) => (log.note('read', from), log.writes(to))),
  writeFile: (log, path, _, options) => log.writesFile(path, (options as Options)?.flag),
  appendFile: (log, path, _, options) => log.writesFile(path, (options as Options)?.flag ?? 'a'),
  rm: (log, path, options) => (options as Options)?.force || log.needs(path),
  cp: (log, from, to) => (log.note('copied', from), log.makesFolders(to)),
  mkdir(log, path, options) {
    if ((options as Options)?.recursive) return log.makesFolders(path)
    log.needs(path)
    log.writes(path)
  },
  open(log, path, flags) {
    const isText = typeof flags === 'string'
    const isWriteOnly = isText ? !/[r+]/.test(flags) : (Number(flags) & 3) === WRITE_ONLY
    if (!isWriteOnly) log.note('read', path)
    if (isWriteOnly || (isText && CREATE.test(flags))) log.writesFile(path, flags)
  },
  symlink(log, target, path) {
    log.note('copied', typeof target === 'string' ? resolve(dirname(String(path)), target) : target)
    log.writes(path)
  },
  glob(log, patterns, options) {
    const from = absolutePath((options as Options)?.cwd ?? '.') ?? ''
    for (const pattern of [patterns].flat())
      log.note('searched', dirname(resolve(from, String(pattern).replace(/[*?[{(].*|(?<=\/)$/s, '*'))))
  },
}

const isPath = (specifier: string): boolean => /^\.\.?([/\\]|$)/.test(specifier) || isAbsolute(specifier)
const asPath = (given: unknown): string =>
  /^file:/.test(String(given)) ? (absolutePath({ href: given }) ?? '') : String(given)

/** The files that `require` tries for a path. */
const ENDINGS = ['', '.js', '.json', '.node', '/package.json', '/index.js', '/index.json', '/index.node']

export const MODULE_FUNCTIONS: Record<string, CallListener> = {
  findPackageJSON(log, given, base = '') {
    const [specifier, from] = [asPath(given), dirname(asPath(base))]
    const start = resolve(from, isPath(specifier) ? specifier : '')
    for (const folder of [start, ...foldersAbove(start)])
      log.note('probed', join(folder, isPath(specifier) ? '' : `node_modules/${specifier}`, 'package.json'))
  },
}

/**
 * Notes what `Module._findPath` looked for, and the file that it `found`. Every `require` and `require.resolve` calls
 * it, and so does an `import()` that fails or finds CommonJS.
 */
export function noteLookUp(log: PathLog, found: unknown, request: string, folders: string[] | null): void {
  if (found) log.note('read', found)
  const isPackage = !isPath(request)
  // What packages find in each other is compared with the installed packages as a whole.
  if (found && !isPackage && isInstalled(String(found))) return
  for (const folder of isAbsolute(request) ? [''] : (folders ?? [])) {
    const base = resolve(folder, request)
    if (isPackage && String(found).startsWith(base)) return
    if (isPackage && found && isInstalled(dirname(folder))) continue
    for (const ending of isPackage ? [''] : ENDINGS) log.note('probed', base + ending)
    // A manifest's `main` may name any file in the folder, with an ending or without.
    if (!isPackage && identityOf(`${base}/package.json`)) log.note('searched', base)
  }
}

/** The functions that are not wrapped, by the reason. */
export const UNWRAPPED = {
  'They take a descriptor, whose file was noticed when it was opened.':
    'close fchmod fchown fdatasync fstat fsync ftruncate futimes read readv write writev',
  'They open their file with a wrapped function.':
    'createReadStream createWriteStream FileReadStream FileWriteStream ReadStream Utf8Stream WriteStream',
  'They find their file with `_findPath`.': '_load _preloadModules _resolveFilename createRequire Module runMain',
  'They are steps of `_findPath`.': '_findPath _initPaths _nodeModulePaths _readPackage _resolveLookupPaths _stat',
  'Hooks use wrapped functions, or start a thread.': 'register registerHooks',
  'They use only a cache, or what was loaded before.':
    'enableCompileCache findSourceMap flushCompileCache getCompileCacheDir',
  'They do not use the disk.':
    '_debug _toUnixTimestamp Dir Dirent getSourceMapsSupport isBuiltin setSourceMapsSupport SourceMap Stats ' +
    'stripTypeScriptTypes syncBuiltinESMExports unwatchFile wrap',
}
