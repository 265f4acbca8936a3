import { existsSync, statSync } from 'node:fs'
import { basename, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { UserError } from '../../platform/support/errors'
import { realPath, slash } from '../../platform/support/files'
import { DATA_FILES, ISTANBUL_REPORTERS } from '../../record/model/report-names'

export const HOW_TO_GET_JSON =
  'Have that tool write JSON too: --reporter=json for nyc and c8, --coverageReporters=json for Jest, ' +
  '--coverage.reporter=json for Vitest.'

/**
 * JSON files that coverage tools put beside their data. They are skipped when a folder is searched, but read when they
 * are named.
 */
const BESIDE_DATA = new Set([ISTANBUL_REPORTERS['json-summary'], ...Object.values(DATA_FILES), 'package.json'])
/** nyc's list of processes, and V8's raw output in c8's folder. */
const NOT_DATA = ['**/node_modules/**', '**/processinfo/**', '**/tmp/coverage-+([0-9])-+([0-9])-+([0-9]).json']

/** The files that a path, folder or glob stands for. */
export function expandInput(pattern: string, root: string): string[] {
  const path = resolve(root, pattern)
  const stats = statSync(path, { throwIfNoEntry: false })
  if (stats && !stats.isDirectory()) return [path]
  if (stats) {
    const files = globSync('**/*.json', {
      cwd: path,
      absolute: true,
      dot: true,
      ignore: NOT_DATA,
    })
    return files.filter(file => !BESIDE_DATA.has(basename(file))).sort()
  }
  const matches = globSync(slash(pattern), {
    cwd: root,
    absolute: true,
    dot: true,
    onlyFiles: false,
    expandDirectories: false,
  }).sort()
  // As when a shell expands the pattern, a folder that it matches stands for its files.
  return [...new Set(matches.flatMap(match => expandInput(match, root)))]
}

/** Each file once, however many patterns name it. */
export function findInputs(patterns: string[], root: string): string[] {
  const files = patterns.flatMap(pattern => {
    const found = expandInput(pattern, root)
    if (!found.length && existsSync(resolve(root, pattern, 'lcov.info'))) {
      throw new UserError(`${JSON.stringify(pattern)} holds lcov, which has too little to merge. ${HOW_TO_GET_JSON}`)
    }
    if (!found.length)
      throw new UserError(
        `${JSON.stringify(pattern)} matches no coverage file in ${root}. ` +
          'Correct the pattern, or produce the file first.',
      )
    return found
  })
  return [...new Set(files.map(realPath))]
}
