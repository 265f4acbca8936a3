import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { UserError } from '../../platform/support/errors'
import { isInside, realPath, relativePath, slash } from '../../platform/support/files'
import { REPORTERS } from '../../record/model/report-names'
import { isCodeFile } from '../../syntax/parsing/original'
import { guardDisk } from './disk-faults'
import { withDirectoryLock } from './lock'

/** The scripts that the HTML reporters copy into their output. */
const REPORT_ASSETS = new Set(['prettify.js', 'sorter.js', 'block-navigation.js', 'bundle.js', 'theme.js'])
/** An `index.html` may be the user's, so HTML reports are known by a script. */
const REPORT_FILES = Object.values(REPORTERS).flatMap(name => (name === 'index.html' ? 'prettify.js' : (name ?? [])))
const REPORT_TYPES = /\.(html|css|png|woff2|jsonl?|xml|info|txt|md)$/

export interface UserFiles {
  root: string
  /** Paths that must never be deleted: the roots, configs, tests and inputs of the run. */
  known: string[]
  /** `coverage.include`, if the user set it. */
  include: string[] | undefined
  includes: (file: string) => boolean
  /** A custom reporter may write scripts of any name. */
  hasCustomReporter: boolean
}

/** Removes the directory, unless it holds anything of the user's. */
export async function cleanReportsDirectory(directory: string, findUserFiles: () => Promise<UserFiles>): Promise<void> {
  if (!existsSync(directory)) return
  const user = await findUserFiles()
  await withDirectoryLock(directory, () => {
    const victim = existsSync(directory) ? findVictim(directory, user) : undefined
    if (victim !== undefined) {
      throw new UserError(
        `coverage.reportsDirectory is ${directory}, and cleaning it would delete ` +
          `${relativePath(user.root, victim) || 'the project'}. ` +
          'Nothing was removed. Choose a directory that holds only reports, such as "coverage".',
      )
    }
    guardDisk(directory, () => rmSync(directory, { recursive: true, force: true, maxRetries: 10 }))
  })
}

function findVictim(directory: string, user: UserFiles): string | undefined {
  const real = realPath(directory)
  if (!statSync(real).isDirectory()) return directory
  const fixedStartOf = (pattern: string): string => pattern.replace(/(^|\/)[^/]*[*?{[(!].*/s, '')
  const includeBases = (user.include ?? []).map(pattern => resolve(user.root, fixedStartOf(pattern))).filter(existsSync)
  const known = [...user.known, ...includeBases].find(
    path => isInside(real, realPath(path)) || isInside(directory, path),
  )
  if (known) return known

  // A `.js` file that is not one of Istanbul's may be the user's source. It is taken for report output only under a
  // top-level `coverage…` folder, or beside reports when a custom reporter is configured.
  const steps = relativePath(realPath(user.root), real)
    .split('/')
    .filter(step => step !== '..')
  const holdsReports = REPORT_FILES.some(name => existsSync(join(real, name)))
  const mayHoldScripts = /^\.?coverage/i.test(steps[0] ?? '') || (holdsReports && user.hasCustomReporter)
  for (const path of filesIn(real)) {
    const name = basename(path)
    if (name === '.git') return path
    if (REPORT_TYPES.test(name) || (REPORT_ASSETS.has(name) && existsSync(join(dirname(path), 'base.css')))) continue
    const isSelected =
      user.include && (user.includes(slash(path)) || user.includes(slash(join(directory, relative(real, path)))))
    if (isCodeFile(path) ? isSelected || !(mayHoldScripts && /\.[cm]?js$/.test(name)) : isSelected && !mayHoldScripts)
      return path
  }
  return undefined
}

function* filesIn(directory: string): Generator<string> {
  for (const entry of readdirSync(directory, { withFileTypes: true })) {
    const path = join(directory, entry.name)
    if (entry.isDirectory() && entry.name !== '.git') yield* filesIn(path)
    else yield path
  }
}
