import type { Kind } from './figures'
import type { Run } from './run'
import type { ThresholdSet } from './thresholds'

export interface WorkspacePackage {
  name: string
  /** An absolute path. */
  folder: string
}

/** The limits in the config that a record was made with. */
export interface OwnLimits {
  thresholds: ThresholdSet[]
  patch?: { thresholds: Partial<Record<Kind, number>>; tolerate?: number }
  baseline?: { maxLost?: number; maxDrop?: number }
}

/** A suite that a package runs by itself. */
export interface PackageSuite {
  /** The package's name, and what tells the suite from the package's others. */
  name: string
  limits: OwnLimits
  /** Its own results, without the hits of other suites. */
  run: Run
}

export type PackageTests = 'ran' | 'partly ran' | 'carried' | 'partly carried' | 'none ran'

/** The packages that a run spans. */
export interface PackagesOfRun {
  /** Every file has a package: one that is in no other is in the root's. */
  packageOf: (file: string) => WorkspacePackage
  /** Has only the packages of which some tests ran or were carried. */
  tests: Map<WorkspacePackage, PackageTests>
  suites: PackageSuite[]
  /** The commit whose records were carried. */
  carriedFrom?: string
  /** Files that the root's patterns select, and the config of their package leaves out. */
  leftOut: string[]
}
