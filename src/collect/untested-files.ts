import { stripVTControlCharacters } from 'node:util'
import { CompileError, doesNotCompile } from '../compile/compile-error'
import type { Variant } from '../compile/variant'
import type { FileRequest } from '../host/file-requests'
import { standInName, trueName } from '../host/odd-names'
import { emptyCounts } from '../model/istanbul-data'
import type { FileResult } from '../model/outcome'
import { messageOf } from '../support/errors'
import { relativePath } from '../support/files'
import { Progress } from '../support/progress'
import type { Warnings } from '../support/warnings'
import { isCodeFile } from '../syntax/original'
import { UNTESTED_QUERY, type ModuleTransformer } from './module-transformer'
import { resultsOf } from './variant-results'

export interface UntestedFilesParts {
  root: string
  concurrency: number
  transformer: ModuleTransformer
  warnings: Warnings
  request: FileRequest
}

export interface Untested {
  results: FileResult[]
  uncompiled: string[]
}

/** Compiles files that no test loaded, to report them at zero. */
export async function measureUntested(files: string[], parts: UntestedFilesParts): Promise<Untested> {
  const { root, transformer, warnings } = parts
  const variants: Variant[] = []
  const uncompiled: string[] = []
  const progress = new Progress('Coverage: untested files', files.length)
  const queue = files.values()

  async function measure(file: string): Promise<void> {
    try {
      await parts.request(file, standInName(file) + UNTESTED_QUERY)
    } catch (error) {
      // Markdown, SQL and the like fail here too.
      if (!isCodeFile(file)) return
      uncompiled.push(file)
      progress.clear()
      return warnings.add(doesNotCompile(trueName(describeFault(relativePath(root, file), error))))
    }
    const variant = transformer.untested.get(standInName(file))
    if (!variant) return
    variant.warnings.forEach(warning => warnings.add(warning))
    variants.push(variant)
  }

  await Promise.all(
    Array.from({ length: Math.max(1, parts.concurrency) }, async () => {
      for (const file of queue) {
        await measure(file)
        progress.step()
      }
    }),
  )
  progress.clear()
  const results = variants.flatMap(variant => resultsOf(variant, emptyCounts(variant.layout)))
  for (const result of results) {
    result.data.path = trueName(result.data.path)
    result.untested = true
  }
  return { results, uncompiled: uncompiled.sort() }
}

interface Located {
  line?: number
  column?: number
}

function describeFault(file: string, error: unknown): string {
  if (error instanceof CompileError) return error.message
  const { loc, errors } = (error ?? {}) as {
    loc?: Located
    errors?: { loc?: Located; location?: Located; message?: string; text?: string }[]
  }
  const first = errors?.[0]
  const place = first?.location ?? first?.loc ?? loc
  const message = stripVTControlCharacters(first?.text ?? first?.message ?? messageOf(error))
  const reason = message.replaceAll(UNTESTED_QUERY, '').trim().split('\n', 1)[0]
  return `${file}${place?.line ? `:${place.line}:${(place.column ?? 0) + 1}` : ''}: ${reason}`
}
