// In a workspace whose packages run their own tests, each package's mutants are tried with its own config.
import { runsOwnVitest, Workspace } from '../measure/workspace/workspace'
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

  constructor(private readonly given: VitestStart) {}

  async open(start: VitestStart = {}): Promise<OpenSuite> {
    await this.runs?.stop()
    if (this.isStopped) throw new Stopped()
    const runs = (this.runs = new Runs({ ...this.given, ...start }))
    return { runs, facts: await runs.open() }
  }

  async stop(): Promise<void> {
    this.isStopped = true
    await this.runs?.stop()
  }

  /** Groups the targets by the Vitest that tests them. Returns undefined if the root's tests them all. */
  async divide(targets: Target[], { root, hasProjects }: ProjectFacts): Promise<[VitestStart, Target[]][] | undefined> {
    if (hasProjects || this.given.projects) return undefined
    const { packages, packageOf } = await Workspace.at(root)
    const own = packages.filter(runsOwnVitest).map(({ folder }) => folder)
    if (!own.length) return undefined
    const groups = groupBy(targets, ({ path }) => own.find(folder => folder === packageOf(path).folder))
    return Array.from(groups, ([cwd, files]) => [cwd ? { cwd, config: undefined } : { without: own }, files])
  }
}
