// Finds the mutants that the first run cannot speak for, since a test may run them unseen.
import { realPath, relativePath } from '../platform/support/files'
import { listed } from '../platform/support/text'
import { contains } from '../syntax/parsing/node'
import type { FirstRun, KnownFile } from './first-run'
import type { Mutant } from './mutants/mutant'
import type { Imports, ProjectFacts } from './protocol'
import type { Target } from './targets'

const BLIND_TESTS = {
  browser: 'tests in browser mode import it',
  runtime: 'tests outside Node import it',
  switches: 'tests that import it fail when the code has switches in it',
}

/** Each function gives the end of a sentence, or undefined. */
export interface BlindSpots {
  /** Why a mutant may also run where it cannot be switched on. */
  whyOutOfReach: (mutant: Mutant) => string | undefined
  /** Why it is not known whether a test runs a mutant that none was seen to run. */
  whyUnknown: (mutant: Mutant) => string | undefined
}

/** Whether a failure may have kept a test from the code that it would run. */
const isBroken = ({ tests, failures }: KnownFile): boolean =>
  failures.length > 0 && (!tests.length || tests.some(({ hasPassed }) => !hasPassed))

export function findBlindSpots(
  imports: Imports[],
  first: FirstRun,
  targets: Target[],
  { root, configImports }: ProjectFacts,
): BlindSpots {
  const suspects = first.files.filter(file => file.blindBecause ?? isBroken(file))
  const importersOf = (path: string): KnownFile[] =>
    suspects.filter(({ index }) => imports[index]!.isBroken || imports[index]!.sources.includes(path))
  const namesOf = (files: KnownFile[]): string =>
    listed([...new Set(files.map(({ path }) => relativePath(root, path)))], 3)
  const inConfig = new Set(configImports.map(realPath))

  function whyOutOfReach({ id, file, start }: Mutant): string | undefined {
    const at = targets.find(({ path }) => path === file)!.original.lines.positionAt(start)
    if (first.unswitched.includes(file)) return 'a plugin does not compile this file with switches in it'
    if (first.inSubprocesses.some(({ path, unrun }) => path === file && !unrun.some(span => contains(span, at))))
      return 'Node runs it without Vite, in a child process, a thread or an externalized module'
    if (inConfig.has(realPath(file))) return 'the config imports it'
    if (first.inGlobalSetup.includes(id)) return '`globalSetup` runs it'
    if (first.beforeSetup.has(id)) return 'it runs before the set-up files'
    const blind = importersOf(file).filter(({ blindBecause }) => blindBecause)
    const cause = blind[0]?.blindBecause
    return cause && `${BLIND_TESTS[cause]} (${namesOf(blind.filter(({ blindBecause }) => blindBecause === cause))})`
  }
  function whyUnknown({ file }: Mutant): string | undefined {
    const broken = importersOf(file).filter(isBroken)
    if (broken.length) return `tests that import it could not run to their end (${namesOf(broken)})`
    return first.problems.length ? 'a subprocess that could not be watched may run it' : undefined
  }
  return { whyOutOfReach, whyUnknown }
}
