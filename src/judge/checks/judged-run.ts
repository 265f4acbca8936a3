import type { RunVerdict } from '../../record/model/check'
import type { Run } from '../../record/model/run'
import type { BaselineResult } from '../baseline/losses'
import type { Patch } from '../patch/measure'
import type { PackageTable } from './package-table'

/** What the outputs draw. */
export interface JudgedRun {
  root: string
  verdict: RunVerdict
  /** Absent when there are no figures to show, as when tests failed. */
  run?: Run
  patch?: Patch
  baseline?: BaselineResult
  packageTable?: PackageTable
}
