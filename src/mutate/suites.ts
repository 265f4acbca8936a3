// In a workspace whose packages run their own tests, each package's mutants are tried with its own config.
import { ownVitestOf, Workspace } from '../measure/workspace/workspace'
import { groupBy } from '../platform/support/collections'
import type { ProjectFacts, VitestStart } from './protocol'
import { Runs, Stopped } from './runs'
import type { Target } from './targets'

export interface OpenSuite {
  runs: Runs
  facts: ProjectFacts
}

/** Holds one Vitest at a time. */
export class Suites {
  private runs: Runs | undefined
  private isStopped = false

  constructor(private readonly flags: Record<string, unknown>) {}

  async open(start: VitestStart = {}): Promise<OpenSuite> {
    await this.runs?.stop()
    if (this.isStopped) throw new Stopped()
    const runs = (this.runs = new Runs({ flags: this.flags, ...start }))
    return { runs, facts: await runs.open() }
  }

  async stop(): Promise<void> {
    this.isStopped = true
    await this.runs?.stop()
  }

  /** Groups the targets by the Vitest that tests them. Returns undefined if the root's tests them all. */
  async divide(targets: Target[], { root, hasProjects }: ProjectFacts): Promise<[VitestStart, Target[]][] | undefined> {
    const { config, root: _root, dir, project, ...flags } = this.flags
    if (hasProjects || project || dir) return undefined
    const { packages, packageOf } = await Workspace.at(root)
    const own = new Map(packages.flatMap(one => [ownVitestOf(one) ?? []].flat().map(found => [one.folder, found])))
    if (!own.size) return undefined
    const groups = groupBy(targets, ({ path }) =>
      own.has(packageOf(path).folder) ? packageOf(path).folder : undefined,
    )
    return Array.from(groups, ([cwd, files]) => [
      cwd ? { cwd, flags: { ...flags, ...own.get(cwd) } } : { without: [...own.keys()] },
      files,
    ])
  }
}
