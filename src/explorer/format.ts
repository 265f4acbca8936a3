// What the explorer's page holds. The page is built with the package, so this needs no version.
import type { JudgedFigure } from '../gate/judged-figures'
import type { Figures } from '../model/figures'
import type { IgnoreRules } from '../model/rules'
import type { TestRun } from '../model/test-catalog'
import type { TestsFileEntry } from '../per-test/tests-file'
import type { Language } from '../syntax/parser'
import type { Annotation } from '../verdict/annotation'

export const GRAMMARS = ['javascript', 'typescript', 'tsx', 'vue', 'svelte'] as const
export type Grammar = (typeof GRAMMARS)[number]

/** The ids of the page's data elements. All but the overview are deflated JSON in base64, read when needed. */
export const PARTS = {
  overview: 'data-overview',
  tests: 'data-tests',
  source: (index: number): string => `data-source-${index}`,
  grammar: (name: Grammar): string => `data-grammar-${name}`,
}

export interface Gate {
  /** Whether any threshold is configured. */
  isSet: boolean
  failures: string[]
  hasFailedTests: boolean
  /** What a reader should know before trusting the figures. */
  remarks: string[]
}

export interface Overview {
  title: string
  totals: JudgedFigure[]
  gate: Gate
  /** Percentages of lines below which coverage is low, and from which it is high. */
  watermarks: [number, number]
  files: FileRow[]
  change?: Change
  rules: IgnoreRules
  hasTests: boolean
}

export interface FileRow extends Figures {
  /** Its place in `files`. */
  index: number
  /** From the Vitest root. */
  path: string
  grammar?: Grammar
  untested?: boolean
  /** It is a part of the change, but not of the totals. */
  isUnlisted?: boolean
}

export interface Change {
  base: string
  mergeBase: string
  totals: JudgedFigure[]
  remarks: string[]
  /** Most missed first. */
  files: ChangedFile[]
}

export interface ChangedFile extends Figures {
  /** In the overview's `files`. */
  index: number
  changedLines: number[]
  /** Those that the patch gate names. */
  missedLines: number[]
}

export interface StoredSource {
  /** Absent when the file is not on disk as it was measured. */
  text?: string
  entry: TestsFileEntry
  sets: number[][]
  /** A script is judged when it is opened, by the same model, since parsing all would take longer than a report may. */
  language?: Language
  /** A component needs the project's compiler, so it is judged beforehand. */
  annotation?: Annotation
}

export interface StoredTests {
  tests: TestRun[]
  /** For each file, the tests that ran some of it, in steps. */
  byFile: number[][]
}
