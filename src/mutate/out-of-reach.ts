// Finds the mutants that may run where they cannot be switched on. A test there might notice them.
import { relativePath } from '../support/files'
import { listed } from '../support/text'
import { contains } from '../syntax/node'
import type { FirstRun, KnownFile } from './first-run'
import type { Mutant } from './mutants/mutant'
import type { Runs } from './runs'
import type { Target } from './targets'

const BLIND_TESTS = {
  browser: 'tests in browser mode import it',
  runtime: 'tests outside Node import it',
  switches: 'tests that import it fail when the code has switches in it',
}

/** Returns a function that says why a mutant is out of reach, if it is. */
export async function outOfReach(
  runs: Runs,
  first: FirstRun,
  targets: Target[],
  root: string,
): Promise<(mutant: Mutant) => string | undefined> {
  const blind = first.files.filter(({ blindBecause }) => blindBecause).map(({ index }) => index)
  const describe = (importers: KnownFile[]): string | undefined => {
    const cause = importers[0]?.blindBecause
    const names = importers.filter(file => file.blindBecause === cause).map(({ path }) => relativePath(root, path))
    return cause && `${BLIND_TESTS[cause]} (${listed([...new Set(names)], 3)})`
  }
  const ofFile = new Map<string, string | undefined>()
  for (const { path } of blind.length ? targets : [])
    ofFile.set(path, describe((await runs.ask('importers', path, blind)).map(index => first.files[index]!)))

  return ({ id, file, start }) => {
    const at = targets.find(({ path }) => path === file)!.original.lines.positionAt(start)
    if (first.unswitched.includes(file)) return 'a plugin does not compile this file with switches in it'
    if (first.inSubprocesses.some(({ path, unrun }) => path === file && !unrun.some(span => contains(span, at))))
      return 'a child process, a thread or `require()` runs it from the disk'
    if (first.inGlobalSetup.includes(id)) return '`globalSetup` runs it'
    return first.beforeSetup.has(id) ? 'it runs before the set-up files' : ofFile.get(file)
  }
}
