// Records are made after the tests. These checks find what has changed since a test used it, as after a checkout.
import { isAbsolute } from 'node:path'
import type { Vitest } from 'vitest/node'
import { getOrCreate } from '../../platform/support/collections'
import { digest, withoutQuery } from '../../platform/support/files'
import { watchTransforms } from '../../platform/vitest/vite-pipelines'
import type { Observed } from '../trace/in-worker'
import { packageAround } from '../trace/installed-packages'
import { identityOf } from '../trace/path-log'
import type { CurrentModules, Resolution } from './current-modules'
import { parseDependency } from './dependency-kinds'
import { moduleKey, type CompileTarget } from './records'
import type { WorkingTree } from './working-tree'

const changedInRun = (name: string): string => `${name} changed while it ran`

/** Finds a path that is not as the observer found it. Times do not show one that has gone, or moved with its folder. */
export function changeSinceObserved(
  { found }: Observed,
  tree: WorkingTree,
  identityNow = identityOf,
): string | undefined {
  const matters = (path: string): boolean => packageAround(path) !== undefined || tree.isOwnPath(path)
  const changed = found.find(([path, identity]) => identityNow(path) !== identity && matters(path))
  return changed && changedInRun(tree.literalNameOf(changed[0]))
}

/** Each method returns a reason to run a test file again, if it finds one. Make it before the tests start. */
export class ChangesInRun {
  /** By `moduleKey`, a digest of each text that the module has compiled to, for a test or for the records. */
  private readonly compiled = new Map<string, Set<string>>()
  private readonly saved = new Map<string, boolean>()
  private readonly identities = new Map<string, string>()

  constructor(
    ctx: Vitest,
    private readonly tree: WorkingTree,
    private readonly modules: CurrentModules,
  ) {
    for (const { name: project, vite } of ctx.projects)
      watchTransforms(vite, (environment, id, code) => {
        getOrCreate(this.compiled, moduleKey({ project, environment }, id), () => new Set()).add(digest(code))
      })
  }

  inDependencies(names: string[]): string | undefined {
    const saved = names.find(name => this.wasSaved(name))
    return saved === undefined ? undefined : changedInRun(parseDependency(saved)[0] || '.')
  }

  inObserved(observed: Observed): string | undefined {
    return changeSinceObserved(observed, this.tree, path => getOrCreate(this.identities, path, () => identityOf(path)))
  }

  /** Call it once the module has been compiled for the records. A plugin may have read any file for it. */
  inCompiledCode(compiledIn: CompileTarget, name: string): string | undefined {
    const texts = this.compiled.get(moduleKey(compiledIn, this.modules.idOf(name)))
    return texts && texts.size > 1 ? changedInRun(this.modules.describe(name)) : undefined
  }

  /**
   * Looks for an import that now finds a file which it did not find for the test. Vite does not follow mocks or
   * `require`, so such a file counts only if it is new, or if one that Vite did find is no longer found.
   */
  inImports(compiledIn: CompileTarget, name: string, resolutions: Iterable<Resolution>): string | undefined {
    const imported = this.modules.pipelineOf(compiledIn).importedBy(this.modules.idOf(name))
    const before = new Set(imported.map(id => withoutQuery(this.modules.nameOf(id))))
    const now = new Set(Array.from(resolutions, ({ module }) => withoutQuery(module)))
    const hasLostOne = [...before].some(file => !now.has(file))
    const isFile = (file: string): boolean => file !== '' && isAbsolute(this.modules.idOf(file))
    const other = [...now].find(file => !before.has(file) && isFile(file) && (hasLostOne || this.wasSaved(file)))
    return other && `an import in ${this.modules.describe(name)} came to find ${other} while it ran`
  }

  private wasSaved(name: string): boolean {
    return getOrCreate(this.saved, name, () => this.tree.wasSavedInRun(name))
  }
}
