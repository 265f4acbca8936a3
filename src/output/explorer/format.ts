// The data that the explorer's page holds. The page's script is embedded with it, so this format needs no version.
import type { Losses } from '../../judge/baseline/losses'
import type { PackageTable } from '../../judge/checks/package-table'
import type { Annotation } from '../../lines/what-ran/annotation'
import type { FileEntry } from '../../record/formats/file-entry'
import type { Figures } from '../../record/model/figures'
import type { IgnoreRules } from '../../record/model/rules'
import type { TestRun } from '../../record/model/test-catalog'
import type { Language } from '../../syntax/parsing/parser'

export const GRAMMARS = ['javascript', 'typescript', 'tsx', 'vue', 'svelte'] as const
export type Grammar = (typeof GRAMMARS)[number]

/** The ids of the page's data elements. All but the first three are deflated JSON in base64, read when needed. */
export const PARTS = {
  overview: 'data-overview',
  verdict: 'data-verdict',
  /** It holds `null` until `mutate` fills it. */
  mutation: 'data-mutation',
  tests: 'data-tests',
  source: (index: number): string => `data-source-${index}`,
  grammar: (name: Grammar): string => `data-grammar-${name}`,
}

export interface Overview {
  title: string
  /** Absent when the run left no figures. */
  totals?: Figures
  /** What a reader should know before trusting the figures. */
  remarks: string[]
  /** Percentages of lines below which coverage is low, and from which it is high. */
  watermarks: [number, number]
  files: FileRow[]
  change?: ChangeSummary
  losses?: Losses
  packageTable?: PackageTable
  rules: IgnoreRules
  hasTests: boolean
}

export interface FileRow extends Figures {
  /** The row's index in the overview's `files`. */
  index: number
  /** From the Vitest root. */
  path: string
  grammar?: Grammar
  untested?: boolean
  /** The file is a part of the change, but has no row in the reports and is not in the totals. */
  isUnlisted?: boolean
}

export interface ChangeSummary {
  base: string
  totals: Figures
  remarks: string[]
  /** Most missed first. */
  files: ChangedFile[]
}

export interface ChangedFile extends Figures {
  /** The file's index in the overview's `files`. */
  index: number
  changedLines: number[]
  /** The changed lines that the patch gate names. */
  missedLines: number[]
}

export interface StoredSource {
  /** Absent when the file is not on disk as it was measured. */
  text?: string
  entry: FileEntry
  sets: number[][]
  /**
   * Set for a script, which the page judges when it is opened. Parsing all scripts while the report is written would
   * take too long.
   */
  language?: Language
  /** Set for a component. Parsing one needs the project's own compiler, so it is judged while the report is written. */
  annotation?: Annotation
}

export interface StoredTests {
  tests: TestRun[]
  /** For each file, the indexes of the tests that ran some of it, each stored as its difference from the one before. */
  byFile: number[][]
}
