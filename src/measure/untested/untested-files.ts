import { stripVTControlCharacters } from 'node:util'
import { CompileError, doesNotCompile } from '../../compile/module/compile-error'
import { partOf, queryOf, type Variant } from '../../compile/module/variant'
import { resultsOf } from '../../compile/module/variant-results'
import { messageOf } from '../../platform/support/errors'
import { relativePath } from '../../platform/support/files'
import { Progress } from '../../platform/support/progress'
import type { Warning, Warnings } from '../../platform/support/warnings'
import { trueName } from '../../platform/vitest/odd-names'
import type { VitePipeline } from '../../platform/vitest/vite-pipelines'
import type { FileResult } from '../../record/model/file-result'
import { emptyCounts } from '../../record/model/istanbul-data'
import { isEmptyLayout } from '../../record/model/layout'
import type { ModuleTransformer } from '../transform/module-transformer'
import { compileUntested } from './compile-untested'
import { isSplitOff } from './split-off-code'

export interface UntestedFilesParts {
  root: string
  concurrency: number
  transformer: ModuleTransformer
  warnings: Warnings
  pipelinesFor: (file: string) => VitePipeline[]
}

export interface Untested {
  variants: Variant[]
  results: FileResult[]
  uncompiled: string[]
  /** The ids of split-off modules whose code is not counted. See `RunResults`. */
  uncountedParts: string[]
}

export interface UntestedOptions {
  /** Of these files, only the modules that no test loaded are taken. */
  partlyLoaded?: Map<string, Set<string>>
  /** A script goes through the plugins even if parsing it would do. */
  alwaysCompiles?: boolean
}

/**
 * Reads the files that no test loaded, to report them at zero. Each file gets results, or turns out to have no code, or
 * is named in a warning and in `uncompiled`.
 */
export async function measureUntested(
  files: string[],
  parts: UntestedFilesParts,
  { partlyLoaded = new Map(), alwaysCompiles }: UntestedOptions = {},
): Promise<Untested> {
  const { root, transformer, warnings } = parts
  const variants: Variant[] = []
  const uncompiled: string[] = []
  const uncountedParts: string[] = []
  const progress = new Progress()
  let done = 0
  const queue = files.values()

  function leaveOut(file: string, warning: Warning): void {
    uncompiled.push(file)
    progress.clear()
    warnings.add(warning)
  }

  async function measure(file: string): Promise<void> {
    const name = relativePath(root, file)
    try {
      const parsed = alwaysCompiles ? undefined : transformer.withoutCompiling(file)
      const compiled = parsed
        ? [parsed]
        : await compileUntested(file, parts.pipelinesFor(file), transformer, partlyLoaded.has(file))
      for (const warning of compiled.flatMap(variant => variant.warnings)) warnings.add(warning)
      // A part without a map has a warning of its own, and the rest of its component is counted.
      const lacksMap = compiled.some(({ isUnmapped, moduleId }) => isUnmapped && !partOf(moduleId))
      const isLost = lacksMap && compiled.every(({ layout }) => isEmptyLayout(layout))
      if (isLost) return leaveOut(file, hasNoMap(name))
      for (const variant of compiled) {
        if (partlyLoaded.get(file)?.has(queryOf(variant.moduleId))) continue
        if (!isSplitOff(variant, compiled)) variants.push(variant)
        else if (!isEmptyLayout(variant.layout)) uncountedParts.push(variant.moduleId)
      }
    } catch (error) {
      leaveOut(file, doesNotCompile(trueName(describeFault(name, error))))
    }
  }

  async function work(): Promise<void> {
    for (const file of queue) {
      await measure(file)
      progress.show('Reading untested files', `${++done}/${files.length}`)
    }
  }

  await Promise.all(Array.from({ length: Math.max(1, parts.concurrency) }, work))
  progress.clear()
  const results = variants.flatMap(variant => resultsOf(variant, emptyCounts(variant.layout)))
  for (const result of results) {
    result.data.path = trueName(result.data.path)
    result.untested = !partlyLoaded.has(result.data.path)
  }
  return { variants, results, uncompiled: uncompiled.sort(), uncountedParts }
}

function hasNoMap(file: string): Warning {
  return {
    id: 'unusable-source-map',
    message:
      `${file} is missing from the totals: no source map leads from its compiled code to a file on disk. ` +
      'Make the plugin or build that transforms it produce one, or add it to coverage.exclude.',
  }
}

interface Located {
  line?: number
  column?: number
}

interface Diagnostic {
  loc?: Located
  location?: Located
  message?: string
  text?: string
}

function describeFault(file: string, error: unknown): string {
  if (error instanceof CompileError) return error.message
  const { loc, errors } = (error ?? {}) as { loc?: Located; errors?: Diagnostic[] }
  const first = errors?.[0]
  const place = first?.location ?? first?.loc ?? loc
  const [reason] = stripVTControlCharacters(first?.text ?? first?.message ?? messageOf(error))
    .trim()
    .split('\n', 1)
  return `${file}${place?.line ? `:${place.line}:${(place.column ?? 0) + 1}` : ''}: ${reason}`
}
