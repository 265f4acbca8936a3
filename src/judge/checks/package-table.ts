import { resolve } from 'node:path'
import { groupBy } from '../../platform/support/collections'
import { relativePath, slash } from '../../platform/support/files'
import { figuresOf, sumFigures, type Figures } from '../../record/model/figures'
import { reportedResults } from '../../record/model/file-result'
import type { PackagesOfRun, PackageTests } from '../../record/model/packages'
import { sumRatios, type Ratio } from '../../record/model/ratio'
import type { Run } from '../../record/model/run'
import { countLines, isCompared, type BaselineResult } from '../baseline/losses'
import type { Patch } from '../patch/measure'

export interface PackageRow {
  name: string
  /** From the root. */
  folder: string
  tests: PackageTests
  totals: Figures
  /** Present when the run was compared with a baseline. */
  since?: { linesBefore: Ratio; lostLines: number }
  /** Present when the change was measured. */
  changedLines?: Ratio
}

export interface PackageTable extends Pick<PackagesOfRun, 'carriedFrom' | 'leftOut'> {
  /** The packages that were not carried come first. */
  rows: PackageRow[]
}

interface TableSources {
  run: Run
  patch?: Patch
  baseline?: BaselineResult
  packages?: PackagesOfRun
}

/** Divides a run's figures among its packages. There is no table if all of its files are in the root's. */
export function packageTableOf({ run, patch, baseline, packages }: TableSources): PackageTable | undefined {
  if (!packages) return undefined
  const { root } = run
  const packageOf = (name: string) => packages.packageOf(slash(resolve(root, name)))
  const results = groupBy(reportedResults(run.files), ({ data }) => packageOf(data.path))
  const changed = groupBy(patch?.files ?? [], ({ path }) => packageOf(path))
  const losses = baseline?.losses
  const lost = isCompared(losses) ? groupBy(losses.lost, ({ file }) => packageOf(file)) : undefined
  const before = groupBy(baseline?.earlierLines ?? [], ([name]) => packageOf(name))

  const rows = Array.from(new Set([...results.keys(), ...changed.keys()]), (one): PackageRow => {
    const linesBefore = sumRatios(before.get(one)?.map(([, lines]) => lines) ?? [])
    return {
      name: one.name,
      folder: relativePath(root, one.folder),
      tests: packages.tests.get(one) ?? 'none ran',
      totals: sumFigures(results.get(one)?.map(({ data }) => figuresOf(data)) ?? []),
      since: lost && { linesBefore, lostLines: countLines(lost.get(one) ?? []) },
      changedLines: patch && sumFigures(changed.get(one) ?? []).lines,
    }
  })
  const isCarried = ({ tests }: PackageRow): number => Number(tests === 'carried')
  rows.sort((a, b) => isCarried(a) - isCarried(b) || (a.folder < b.folder ? -1 : 1))
  const leftOut = packages.leftOut.map(file => relativePath(root, file))
  return rows.some(({ folder }) => folder) ? { rows, carriedFrom: packages.carriedFrom, leftOut } : undefined
}
