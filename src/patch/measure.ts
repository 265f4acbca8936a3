import type { FileCoverageData } from 'istanbul-lib-coverage'
import type { Measurement } from '../collect/measurement'
import { statementsByLine } from '../model/line-index'
import type { Outcome } from '../model/outcome'
import { sumRatios, type Ratio } from '../model/ratio'
import { relativePath, tryRead, withoutBom } from '../support/files'
import type { Parser } from '../syntax/parser'
import { LINE_BREAKS, LineTable } from '../syntax/position'
import type { Base } from './base'
import { findChange } from './change'
import type { PatchOptions } from './options'

export interface PatchFile {
  /** From the Vitest root. */
  path: string
  absolutePath: string
  lines: Ratio
  branches: Ratio
  uncoveredLines: number[]
  /** The line of each changed branch arm that never ran. */
  uncoveredBranchLines: number[]
  /** The file's text, by line from 0. */
  source: string[]
}

export interface Patch {
  base: Base
  repository: string
  thresholds: NonNullable<PatchOptions['thresholds']>
  lines: Ratio
  branches: Ratio
  files: PatchFile[]
  /** Changed files that did not compile, from the Vitest root. */
  uncompiled: string[]
}

export interface PatchSources {
  outcome: Outcome
  /** All files that coverage selects. The outcome lacks untested ones after a rerun, or with `all: false`. */
  selected: string[]
  measurement: Measurement
  parse: Parser
}

export async function measurePatch(
  root: string,
  { base, thresholds = {} }: PatchOptions,
  sources: PatchSources,
): Promise<Patch> {
  const { outcome, selected, measurement, parse } = sources
  const candidates = new Set([...outcome.files.keys(), ...outcome.uncompiled, ...selected])
  const change = findChange(root, base, [...candidates])
  const measured = await measurement.including(outcome, change.lines.keys())

  const files: PatchFile[] = []
  for (const [path, { data }] of measured.files) {
    const changed = change.lines.get(path)
    const text = changed?.length ? tryRead(path) : undefined
    if (text === undefined) continue
    const file = {
      path: relativePath(root, path),
      absolutePath: path,
      ...measureFile(data, withoutBom(text), changed!, parse),
    }
    if (file.lines.total || file.branches.total) files.push(file)
  }
  const sum = (kind: 'lines' | 'branches'): Ratio => sumRatios(files.map(file => file[kind]))
  const uncompiled = measured.uncompiled.filter(path => change.lines.has(path)).map(path => relativePath(root, path))
  return {
    base: change.base,
    repository: change.repository,
    thresholds,
    lines: sum('lines'),
    branches: sum('branches'),
    files,
    uncompiled,
  }
}

function measureFile(
  data: FileCoverageData,
  text: string,
  gitLines: number[],
  parse: Parser,
): Omit<PatchFile, 'path' | 'absolutePath'> {
  const changed = new Set(editorLines(text, gitLines))
  const counted = [...statementsByLine(data.path, text, data.statementMap, parse)].filter(([line]) => changed.has(line))
  const uncoveredLines = counted.filter(([, ids]) => !ids.some(id => data.s[id]! > 0)).map(([line]) => line)

  // The arm of a missing `else` has no place of its own: it stands where its `if` does.
  const arms = Object.entries(data.branchMap)
    .flatMap(([id, { loc, locations }]) =>
      data.b[id]!.map((hits, arm) => ({ hits, line: locations[arm]?.start.line ?? loc.start.line })),
    )
    .filter(({ line }) => changed.has(line))
  const uncoveredBranchLines = arms.filter(({ hits }) => !hits).map(({ line }) => line)

  return {
    lines: { covered: counted.length - uncoveredLines.length, total: counted.length },
    branches: { covered: arms.length - uncoveredBranchLines.length, total: arms.length },
    uncoveredLines: uncoveredLines.sort((a, b) => a - b),
    uncoveredBranchLines: uncoveredBranchLines.sort((a, b) => a - b),
    source: text.split(LINE_BREAKS.editor),
  }
}

/** Git ends lines at line feeds only, so one of its lines can be several of an editor's. */
function editorLines(text: string, gitLines: number[]): number[] {
  if (!/\r(?!\n)/.test(text)) return gitLines
  const git = new LineTable(text, LINE_BREAKS.lineFeed)
  const editor = new LineTable(text)
  return gitLines.flatMap(line => {
    const first = editor.lineAt(git.offsetAt(line, 0))
    const next = line < git.count ? editor.lineAt(git.offsetAt(line + 1, 0)) : editor.count + 1
    return Array.from({ length: next - first }, (_, index) => first + index)
  })
}
