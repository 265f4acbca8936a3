import type { FileCoverageData } from 'istanbul-lib-coverage'
import { SubprocessCollector } from '../../measure/subprocesses/collector'
import { SubprocessRun } from '../../measure/subprocesses/run'
import { preloadOf } from '../../measure/subprocesses/ticket'
import { realPath, slash } from '../../platform/support/files'
import { Warnings } from '../../platform/support/warnings'
import { toPositionSpan } from '../../record/model/istanbul-data'
import type { PositionSpan } from '../../syntax/parsing/position'
import type { Order, Unreachable } from '../protocol'

/**
 * Finds what child processes, threads and `require()` run of the mutated sources, by counting it as the option
 * `subprocesses` does. They read the sources from the disk, so no mutant reaches them.
 */
export class SubprocessWatch {
  private readonly run: SubprocessRun
  private readonly pathsByRealPath: Map<string, string>

  constructor(
    private readonly root: string,
    paths: string[],
  ) {
    this.pathsByRealPath = new Map(paths.map(path => [slash(realPath(path)), path]))
    this.run = new SubprocessRun(root)
    this.run.begin({
      compiler: {
        root,
        engine: 'babel',
        ignoreClassMethods: [],
        sourceOnly: false,
        shortCircuits: false,
        storeKey: this.run.ticket.storeKey,
        dropsHelpers: true,
        searchesEarlierLines: false,
        reportsMissingFiles: false,
      },
      cache: undefined,
      listed: [...this.pathsByRealPath.keys()],
      patterns: { roots: [], include: undefined, exclude: [], allowExternal: false },
    })
  }

  orderFor(project: string): Order['subprocesses'] {
    return { preload: preloadOf(this.run.ticket), ticket: this.run.ticket, project }
  }

  async end(): Promise<Pick<Unreachable, 'inSubprocesses' | 'problems'>> {
    const warnings = new Warnings([], () => undefined)
    const isMutated = (path: string): boolean => this.pathsByRealPath.has(path)
    const selection = { canonicalPath: slash, measures: isMutated, keeps: isMutated }
    const results = await new SubprocessCollector(this.run, this.root, selection, warnings).collect(undefined)
    this.dispose()
    return {
      inSubprocesses: results.map(({ data }) => ({ path: this.pathsByRealPath.get(data.path)!, unrun: unrunIn(data) })),
      problems: warnings.messages,
    }
  }

  dispose(): void {
    this.run.dispose()
  }
}

function unrunIn({ statementMap, fnMap, s, f }: FileCoverageData): PositionSpan[] {
  return [
    ...Object.keys(s).flatMap(id => (s[id] ? [] : [toPositionSpan(statementMap[id]!)])),
    ...Object.keys(f).flatMap(id => (f[id] ? [] : [toPositionSpan(fnMap[id]!.loc)])),
  ]
}
