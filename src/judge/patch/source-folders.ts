// Without `coverage.include`, the files that tests load show where the sources are.
import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { foldersAbove, isInside, relativePath } from '../../platform/support/files'
import type { PackagesOfRun } from '../../record/model/packages'

const CONFIG = /^\.|\.(config|conf|workspace)(\.\w+)+$|^(gulp|grunt|knex)file\./i
const FOLDER_OF_TESTS = /(^|\/)(tests?|specs?|e2e|mocks?|fixtures?)\//
const MARKED_FOLDER = /(^|\/)__\w+__\//

/** Returns a function that tells what a file is, given the files that were measured. */
export function placeAmong(
  measured: Iterable<string>,
  root: string,
  packages?: PackagesOfRun,
): (file: string) => 'source' | 'tooling' | 'unknown' {
  const packageOf = (file: string): string =>
    foldersAbove(file).find(folder => isInside(folder, root) || existsSync(join(folder, 'package.json'))) ?? root
  /** The folder at the top of a file's package, such as `src`. For a file that is at the top itself, the package. */
  function homeOf(file: string): string {
    const folder = packageOf(file)
    return join(folder, dirname(relativePath(folder, file)).split('/', 1)[0]!)
  }
  const nameOf = (file: string): string => relativePath(packageOf(file), file)
  const isTooling = (file: string, name = nameOf(file)): boolean =>
    name.search(FOLDER_OF_TESTS) === 0 ||
    MARKED_FOLDER.test(name) ||
    name.startsWith('.') ||
    (!name.includes('/') && CONFIG.test(basename(file)))
  const homes = new Set([...measured].filter(file => !isTooling(file)).map(homeOf))
  function isInUntestedPackage(file: string): boolean {
    const own = packages?.packageOf(file)
    return !!own && own.folder !== root && !packages!.tests.has(own)
  }
  // Among sources, a folder such as `fixtures` may hold either.
  const isSource = (file: string): boolean =>
    (homes.has(homeOf(file)) || isInUntestedPackage(file)) && !FOLDER_OF_TESTS.test(nameOf(file))
  return file => (isTooling(file) ? 'tooling' : isSource(file) ? 'source' : 'unknown')
}
